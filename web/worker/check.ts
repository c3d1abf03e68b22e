// Checks a definition's text, and says where in it each result belongs.

import { Checked, type Mistake, type Outline } from "../build/core";
import { findExamples, type Span } from "./examples";

export interface Report {
  mistakes: (Mistake & Span)[];
  /** One that has not run is left out. */
  examples: (Span & { passes: boolean })[];
  /** What can decode a capture: the text itself, or the text without its failing examples. */
  usable?: { yaml: string; outline: Outline };
}

let latest: { yaml: string; checked: Checked } | undefined;

/** It is valid until the next call. */
export function checked(yaml: string): Checked {
  if (latest?.yaml !== yaml) {
    const fresh = new Checked(yaml);
    latest?.checked.free();
    latest = { yaml, checked: fresh };
  }
  return latest.checked;
}

export function check(yaml: string): Report {
  const lines = yaml.split("\n");
  const mistakes = checked(yaml)
    .mistakes()
    .map((mistake) => ({ ...mistake, ...span(lines, mistake) }));
  const holds = (example: Span, mistake: Span): boolean => example.from <= mistake.from && mistake.from < example.to;
  const examples = findExamples(yaml).map((own) => ({ ...own, passes: !mistakes.some((one) => holds(own, one)) }));
  const failing = examples.filter((example) => !example.passes);
  if (mistakes.every((mistake) => failing.some((example) => holds(example, mistake)))) {
    const rest = failing.reduceRight((text, { from, to }) => text.slice(0, from) + text.slice(to), yaml);
    if (checked(rest).mistakes().length === 0) {
      return { mistakes, examples, usable: { yaml: rest, outline: checked(rest).outline() } };
    }
  }
  return { mistakes, examples: failing };
}

function span(lines: string[], { line = 1, columns }: Mistake): Span {
  const index = Math.min(line, lines.length) - 1;
  const start = lines.slice(0, index).reduce((sum, own) => sum + own.length + 1, 0);
  // The core counts characters, and JavaScript counts UTF-16's units.
  const characters = Array.from(lines[index] ?? "");
  const at = (column: number): number => start + characters.slice(0, Math.max(column - 1, 0)).join("").length;
  return { from: at(columns[0]), to: at(columns[1]) };
}
