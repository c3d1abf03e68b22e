// Finds a definition's examples in its text, and the place for a new one. The rest of the text stays as it was typed.

import type { SyntaxNode } from "@lezer/common";
import { parser } from "@lezer/yaml";

import type { Example } from "../build/core";

export interface Span {
  from: number;
  to: number;
}

export interface Insertion {
  at: number;
  text: string;
}

const MAPS = ["BlockMapping", "FlowMapping"];
const LISTS = ["BlockSequence", "FlowSequence"];
const SECTIONS = ["commands", "events", "errors"];

function inner(node: SyntaxNode | null | undefined, kinds: string[]): SyntaxNode | undefined {
  const own = node?.getChild("Anchored") ?? node;
  return kinds.map((kind) => own?.getChild(kind)).find((found) => found) ?? undefined;
}

function pair(yaml: string, map: SyntaxNode | undefined, key: string): SyntaxNode | undefined {
  return map?.getChildren("Pair").find((own) => {
    const name = own.getChild("Key");
    return name && yaml.slice(name.from, name.to).replace(/["']/g, "") === key;
  });
}

function root(yaml: string): SyntaxNode | undefined {
  return inner(parser.parse(yaml).topNode.getChild("Document"), MAPS);
}

/** Each example, with the dash before it or the comma behind it, so that it can be cut out. */
export function findExamples(yaml: string): Span[] {
  const top = root(yaml);
  const owners = SECTIONS.flatMap((section) => inner(pair(yaml, top, section), MAPS)?.getChildren("Pair") ?? []);
  return [top, ...owners.map((owner) => inner(owner, MAPS))]
    .flatMap((map) => inner(pair(yaml, map, "examples"), LISTS)?.getChildren("Item") ?? [])
    .map((item) => ({
      from: item.prevSibling?.name === "-" ? item.prevSibling.from : item.from,
      to: item.nextSibling?.name === "," ? item.nextSibling.to : item.to,
    }))
    .sort((one, other) => one.from - other.from);
}

export function placeExample(yaml: string, { section, owner, lines }: Example): Insertion {
  const map = inner(pair(yaml, inner(pair(yaml, root(yaml), section), MAPS), owner), MAPS);
  const key = pair(yaml, map, "examples");
  const present = key ? yaml.slice(key.from, key.to) : "";
  if (lines.every((line) => present.includes(line))) throw new Error(`\`${owner}\` has this example already`);
  const [list, flow] = [inner(key, LISTS), `{${lines.join(", ")}}`];
  if (list?.name === "FlowSequence") {
    return intoFlow(list, flow);
  } else if (list) {
    return behind(yaml, list, block(lines));
  } else if (map?.name === "BlockMapping") {
    const example = block(lines).map((line) => `  ${line}`);
    return key ? behind(yaml, key, example) : behind(yaml, map, ["examples:", ...example]);
  } else if (map && !key) {
    return intoFlow(map, `examples: [${flow}]`);
  }
  const why = `\`${owner}\` is inherited, or not written as a map here. Its example would be`;
  throw new Error([why, ...block(lines)].join("\n"));
}

function block(lines: string[]): string[] {
  return lines.map((line, index) => (index === 0 ? "- " : "  ") + line);
}

/** New lines behind a node's last, in the node's own column. */
function behind(yaml: string, node: SyntaxNode, lines: string[]): Insertion {
  const first = (node.getChild("Pair") ?? node.getChild("-") ?? node).from;
  const indent = " ".repeat(first - yaml.lastIndexOf("\n", first - 1) - 1);
  const end = yaml.indexOf("\n", yaml.slice(0, lastWord(node).to).trimEnd().length);
  return { at: end < 0 ? yaml.length : end, text: lines.map((line) => `\n${indent}${line}`).join("") };
}

/** A node can end in the comments that introduce the next. */
function lastWord(node: SyntaxNode): SyntaxNode {
  let last = node.lastChild;
  while (last?.name === "Comment") last = last.prevSibling;
  return last ? lastWord(last) : node;
}

function intoFlow(node: SyntaxNode, entry: string): Insertion {
  const last = [...node.getChildren("Item"), ...node.getChildren("Pair")].at(-1);
  return last ? { at: last.to, text: `, ${entry}` } : { at: node.from + 1, text: entry };
}
