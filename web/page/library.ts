// The list of models: the built-in ones, and the user's own definitions.

import type { Catalogue } from "../build/core";
import { byId, element } from "./dom";
import { keys, load, save } from "./store";

/** What the key of one of the user's definitions begins with. A built-in model's key is its name. */
const OWN = "definition.";

export class Library {
  private readonly select = byId("model", HTMLSelectElement);
  private readonly own = new Map<string, string>();
  private key = "";

  constructor(
    private readonly catalogue: Catalogue,
    onChoice: (key: string) => void,
  ) {
    keys(OWN)
      .sort()
      .forEach((key) => this.own.set(key, load(key) ?? ""));
    this.select.addEventListener("change", () => onChoice(this.select.value));
  }

  get chosen(): string {
    return this.key;
  }

  get isOwn(): boolean {
    return this.own.has(this.key);
  }

  get name(): string {
    return this.isOwn ? nameIn(this.own.get(this.key) ?? "") : this.key;
  }

  has(key: string): boolean {
    return this.own.has(key) || Object.hasOwn(this.catalogue.builtIn, key);
  }

  /** That of one of the user's definitions with just this text. */
  keyOf(yaml: string): string | undefined {
    return [...this.own].find(([, own]) => own === yaml)?.[0];
  }

  /** Returns its text. */
  choose(key: string): string {
    this.key = key;
    this.list();
    return this.own.get(key) ?? this.catalogue.builtIn[key] ?? "";
  }

  /** Returns the new definition's key. */
  add(yaml: string): string {
    const key = `${OWN}${Date.now()}`;
    this.own.set(key, yaml);
    save(key, yaml);
    return key;
  }

  /** Keeps an edit. That of a built-in model becomes a definition of the user's own, so that no other is replaced. */
  keep(yaml: string): void {
    if (!this.isOwn) this.key = this.add(yaml);
    this.own.set(this.key, yaml);
    save(this.key, yaml);
    this.list();
  }

  remove(): void {
    this.own.delete(this.key);
    save(this.key, undefined);
  }

  private list(): void {
    const seen = new Map<string, number>();
    const own = [...this.own].map(([key, yaml]) => {
      const name = nameIn(yaml);
      const number = (seen.get(name) ?? 0) + 1;
      seen.set(name, number);
      return new Option(`${name} (yours${number > 1 ? `, ${number}` : ""})`, key);
    });
    const builtIn = Object.keys(this.catalogue.builtIn).map((name) => new Option(name));
    this.select.replaceChildren(...own, element("optgroup", { label: "Built in" }, ...builtIn));
    this.select.value = this.key;
    byId("delete").hidden = !this.isOwn;
  }
}

/** A definition with mistakes needs a name too, so this does not ask the core. */
function nameIn(yaml: string): string {
  return /^name: *["']?(\w{1,40})/m.exec(yaml)?.[1] ?? "unnamed";
}
