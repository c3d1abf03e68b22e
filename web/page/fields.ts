// Controls for a request's fields. What they hold becomes words such as `power=20dBm`, as on the command line.

import type { Field } from "../build/core";
import { element, span } from "./dom";

export interface Controls {
  elements: HTMLElement[];
  /** `path` is the dotted name of what holds them, with its dot. */
  words(path: string): string[];
}

const UNNAMED = "a number…";

let ids = 0;

export function valueControl({ doc, names }: Field, blank: string): HTMLInputElement | HTMLSelectElement {
  const options = [new Option(blank, ""), ...names.map((name) => new Option(name))];
  return names.length > 0
    ? element("select", { title: doc }, ...options)
    : element("input", { title: doc, placeholder: blank, spellcheck: false, autocomplete: "off" });
}

function breakable(name: string): (Node | string)[] {
  return name.split(/(?<=[._])/).flatMap((part) => [part, element("wbr")]);
}

export function labelled(name: string, control: HTMLElement, ...more: Node[]): HTMLElement {
  control.id = `field-${(ids += 1)}`;
  return span("field", element("label", { htmlFor: control.id }, ...breakable(name)), control, ...more);
}

/** The fields that lie within `name`, named from there. */
function inside(fields: Field[], name: string): Field[] {
  const within = fields.filter((own) => own.name.startsWith(`${name}.`));
  return within.map((own) => ({ ...own, name: own.name.slice(name.length + 1) }));
}

export function fieldControls(fields: Field[]): Controls {
  const outermost = fields.filter((own) => !fields.some((other) => own.name.startsWith(`${other.name}.`)));
  const all = outermost.map((field) => {
    const inner = inside(fields, field.name);
    if (inner[0]?.name.startsWith("N.")) return list(field, inside(inner, "N"));
    return inner.length > 0 && field.names.length === 0 ? group(field, inner) : single(field, inner);
  });
  return { elements: all.flatMap((own) => own.elements), words: (path) => all.flatMap((own) => own.words(path)) };
}

/** A value, or a choice with the fields of its alternatives. */
function single(field: Field, alternatives: Field[]): Controls {
  const usual = /, default (\w+)/.exec(field.facts)?.[1];
  const [control, nested] = [
    valueControl(field, usual ? `(${usual})` : ""),
    element("div", { className: "fields nested" }),
  ];
  // An enum can hold numbers that have no name.
  const number = element("input", { ariaLabel: `${field.name} as a number`, placeholder: "Its number" });
  if (field.names.length > 0 && !/^(one of|true\|false)/.test(field.facts)) control.append(new Option(UNNAMED));
  let chosen = fieldControls([]);
  control.oninput = () => {
    chosen = fieldControls(alternatives.filter((own) => own.name.split(".")[0] === control.value));
    nested.replaceChildren(...(control.value === UNNAMED ? [number] : chosen.elements));
  };
  // A list that the user can see needs no telling.
  const facts = field.names.length > 0 ? field.facts.split(", ").slice(1).join(", ") : field.facts;
  const about = span("dim", [facts, field.doc].filter((text) => text).join(". "));
  return {
    elements: [labelled(field.name, control, about), nested],
    words(path) {
      const inner = chosen.words(`${path}${field.name}.`);
      const value = (control.value === UNNAMED ? number : control).value.trim();
      return inner.length > 0 || value === "" ? inner : [`${path}${field.name}=${value === '""' ? "" : value}`];
    },
  };
}

/** A struct that is left out unless one of its fields is given. */
function group(field: Field, inner: Field[]): Controls {
  const controls = fieldControls(inner);
  const body = element("div", { className: "fields nested" }, ...controls.elements);
  return {
    elements: [element("details", {}, element("summary", { title: field.doc }, field.name), body)],
    words: (path) => controls.words(`${path}${field.name}.`),
  };
}

function list(field: Field, inner: Field[]): Controls {
  const [entries, body] = [[] as Controls[], element("div")];
  const button = (text: string, change: () => void): HTMLElement => {
    const onclick = (): void => {
      change();
      body.dispatchEvent(new Event("input", { bubbles: true }));
    };
    return element("button", { type: "button", ariaLabel: `${text} ${field.name}`, onclick }, text);
  };
  const add = button("Add to", () => {
    entries.push(fieldControls(inner));
    body.append(element("div", { className: "fields nested" }, ...(entries.at(-1)?.elements ?? [])));
  });
  const remove = button("Remove from", () => {
    entries.pop();
    body.lastElementChild?.remove();
  });
  [add.textContent, remove.textContent] = ["Add", "Remove"];
  return {
    elements: [
      span("field", span("name", ...breakable(field.name)), span("group", add, remove), span("dim", field.doc)),
      body,
    ],
    words: (path) =>
      entries.flatMap((entry, index) => {
        const words = entry.words(`${path}${field.name}.${index}.`);
        return words.length > 0 ? words : [`${path}${field.name}.${index}=`];
      }),
  };
}
