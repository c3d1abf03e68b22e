// Small helpers for elements. They take text only as text.

type Child = Node | string;

export function byId(id: string): HTMLElement;
export function byId<T extends HTMLElement>(id: string, kind: new () => T): T;
export function byId(id: string, kind: new () => HTMLElement = HTMLElement): HTMLElement {
  return within(document, `#${id}`, kind);
}

export function within<T extends HTMLElement>(parent: ParentNode, selector: string, kind: new () => T): T {
  const found = parent.querySelector(selector);
  if (!(found instanceof kind)) throw new Error(`the page lacks ${selector}`);
  return found;
}

export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  properties: Partial<HTMLElementTagNameMap[K]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function span(className: string, ...children: Child[]): HTMLSpanElement {
  return element("span", { className }, ...children);
}

/** The core's prose, in which names stand between backticks. */
export function prose(text: string): Child[] {
  return text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 === 1 ? element("code", {}, part) : part));
}

export function pairs(fields: [string, string][]): Child[] {
  return fields.flatMap(([name, value]) => [span("pair", span("dim", `${name}=`), value), " "]);
}

export function count(number: number, thing: string): string {
  return `${number.toLocaleString("en")} ${thing}${number === 1 ? "" : "s"}`;
}

/** Shows these lines in a list. An unchanged list is left alone, so that a screen reader doesn't repeat it. */
export function listNotes(list: HTMLElement, notes: string[]): void {
  const items = notes.map((note) => element("li", {}, ...prose(note)));
  if (items.map((item) => item.textContent).join("") !== list.textContent) list.replaceChildren(...items);
}
