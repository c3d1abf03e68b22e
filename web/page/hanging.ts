// Wraps long lines so that they hang below their own start, which keeps YAML's structure in sight.

import { type Extension, RangeSetBuilder } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

/** How much further in than its line the rest stands, and the furthest in that it goes. */
const HANG = 4;
const DEEPEST = 24;

function indents({ viewport, state }: EditorView): DecorationSet {
  const all = new RangeSetBuilder<Decoration>();
  for (let at = viewport.from; at <= viewport.to;) {
    const line = state.doc.lineAt(at);
    const depth = Math.min(Math.max(line.text.search(/\S/), 0) + HANG, DEEPEST);
    const style = `margin-left: ${depth}ch; text-indent: -${depth}ch`;
    all.add(line.from, line.from, Decoration.line({ attributes: { style } }));
    at = line.to + 1;
  }
  return all.finish();
}

export const hangingLines: Extension = [EditorView.lineWrapping, EditorView.decorations.of(indents)];
