// One frame's bytes beside its fields. Pointing at either lights the other.

import type { Detail } from "../build/core";
import { byId, element, prose, span } from "./dom";

const BYTES_PER_ROW = 8;

function hex(number: number, digits: number): string {
  return number.toString(16).toUpperCase().padStart(digits, "0");
}

export function showDetail(detail: Detail | undefined): void {
  byId("detail").hidden = !detail;
  if (!detail) return;
  const { row, place, line, bytes, fields } = detail;
  byId("detail").className = row.kind;
  byId("detail-title").replaceChildren(span("kind", row.kind), " ", row.kind === "noise" ? "" : row.name);
  byId("detail-place").textContent = place;
  Object.assign(byId("detail-line"), { hidden: line === undefined, value: line, textContent: `line ${line ?? ""}` });
  byId("detail-remark").replaceChildren(...prose(row.remark));
  byId("add-example").hidden = ["noise", "unknown", "lost"].includes(row.kind);

  const cells = bytes.map((byte) => ({
    digits: span("byte", hex(byte, 2)),
    sign: span("sign", byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : "·"),
  }));
  const entries = fields.map((field, index) => {
    const item = element(
      "li",
      { tabIndex: index === 0 ? 0 : -1 },
      span("dim", field.name),
      " ",
      span("value", field.value),
    );
    const own = cells.slice(field.start, field.end);
    own.at(-1)?.digits.classList.add("last");
    return { ...field, item, parts: [item, ...own.flatMap(({ digits, sign }) => [digits, sign])] };
  });

  let lit: HTMLElement[] = [];
  const light = (parts: HTMLElement[], shown?: HTMLElement): void => {
    lit.forEach((part) => part.classList.remove("lit"));
    (lit = parts).forEach((part) => part.classList.add("lit"));
    shown?.scrollIntoView({ block: "nearest" });
  };
  entries.forEach(({ item, parts }, index) => {
    item.onpointerenter = item.onfocus = () => light(parts, parts[1]);
    item.onpointerleave = item.onblur = () => light([]);
    item.onkeydown = (event) => {
      const next = entries[index + (event.key === "ArrowDown" ? 1 : event.key === "ArrowUp" ? -1 : NaN)];
      if (!next) return;
      event.preventDefault();
      next.item.focus();
    };
  });
  cells.forEach(({ digits, sign }, at) => {
    digits.onpointerenter = sign.onpointerenter = () => {
      // Bit fields share their bytes.
      const owners = entries.filter(({ start, end }) => start <= at && at < end);
      light([digits, sign, ...owners.flatMap(({ parts }) => parts)], owners[0]?.item);
    };
    digits.onpointerleave = sign.onpointerleave = () => light([]);
  });

  const lines = Array.from({ length: Math.ceil(bytes.length / BYTES_PER_ROW) }, (_, line) => {
    const own = cells.slice(line * BYTES_PER_ROW, (line + 1) * BYTES_PER_ROW);
    const [digits, signs] = [own.map((cell) => cell.digits), own.map((cell) => cell.sign)];
    return element(
      "div",
      {},
      span("offset", hex(line * BYTES_PER_ROW, 3)),
      span("digits", ...digits),
      span("signs", ...signs),
    );
  });
  byId("hex").replaceChildren(...lines);
  byId("spans").replaceChildren(...entries.map(({ item }) => item));
}
