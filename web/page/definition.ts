// The definition's editor, with the results of checking it on its lines and below it.

import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, foldGutter, foldKeymap, syntaxHighlighting } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { EditorView, gutter, GutterMarker, keymap } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

import type { Report } from "../worker/check";
import type { Insertion } from "../worker/examples";
import { byId, count, element, prose, span } from "./dom";
import { editorBasics } from "./editor";
import { hangingLines } from "./hanging";
import { indenting } from "./indent";

const MOST_HISTORIES = 8;

class Mark extends GutterMarker {
  constructor(private readonly passes: boolean) {
    super();
  }

  override toDOM(): Node {
    const [className, sign, title] = this.passes ? ["good", "✓", "This example passes"] : ["bad", "✗", "A mistake"];
    return element("span", { className, title }, sign);
  }
}

const [PASS, FAIL] = [new Mark(true), new Mark(false)];
const setMarks = StateEffect.define<RangeSet<Mark>>();
const marks = StateField.define<RangeSet<Mark>>({
  create: () => RangeSet.of<Mark>([]),
  update: (old, change) => change.effects.find((own) => own.is(setMarks))?.value ?? old.map(change.changes),
  provide: (field) => gutter({ class: "cm-marks", markers: (view) => view.state.field(field) }),
});

export class DefinitionEditor {
  private readonly view = new EditorView({ parent: byId("definition") });
  /** The definitions that were shown last, so that their edits can still be undone. */
  private earlier: EditorState[] = [];

  constructor(private readonly onEdit: () => void) {}

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Shows another definition, with a history of its own. */
  open(doc: string): void {
    const extensions = [
      editorBasics("Definition"),
      marks,
      hangingLines,
      indenting,
      foldGutter(),
      yaml(),
      syntaxHighlighting(classHighlighter),
      bracketMatching(),
      keymap.of([...foldKeymap, ...lintKeymap]),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) this.onEdit();
      }),
    ];
    const known = this.earlier.find((state) => state.doc.toString() === doc);
    const left = this.view.state.field(marks, false) ? [this.view.state] : [];
    this.earlier = [...left, ...this.earlier.filter((state) => state !== known)].slice(0, MOST_HISTORIES);
    this.view.setState(known ?? EditorState.create({ doc, extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
    byId("verdict").replaceChildren();
    byId("mistakes").replaceChildren();
  }

  insert({ at, text }: Insertion): void {
    this.view.dispatch({ changes: { from: at, insert: text } });
    this.select(at + text.length - text.trimStart().length, at + text.length);
  }

  show({ mistakes, examples, usable }: Report): void {
    const { doc, selection } = this.view.state;
    const cursor = this.view.hasFocus ? this.view.coordsAtPos(selection.main.head) : null;
    const { top, bottom } = this.view.scrollDOM.getBoundingClientRect();
    const lines = new Map(examples.filter((own) => own.passes).map((own) => [doc.lineAt(own.from).from, PASS]));
    mistakes.forEach((own) => lines.set(doc.lineAt(own.from).from, FAIL));
    const diagnostics = mistakes.map(({ from, to, code, message, more }) => {
      return { from, to, severity: "error" as const, source: code, message: [message, ...more].join("\n") };
    });
    const ranges = [...lines].map(([at, mark]) => mark.range(at));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics), {
      effects: setMarks.of(RangeSet.of(ranges, true)),
    });

    const failing = examples.filter((own) => !own.passes).length;
    const passed = usable && `${count(usable.outline.examples, "example")} passed`;
    const verdict =
      mistakes.length === 0 && usable
        ? span("good", `✓ ${count(usable.outline.commands.length, "command")}, ${passed ?? ""}`)
        : span("bad", `✗ ${passed ? `${passed}, ${failing} failed` : count(mistakes.length, "mistake")}`);
    byId("verdict").replaceChildren(verdict);
    byId("mistakes").replaceChildren(
      ...mistakes.map((mistake) => this.entry(mistake)),
      ...(usable?.outline.warnings ?? []).map((text) => element("li", { className: "doubtful" }, ...prose(text))),
    );
    // A list that has grown must not cover the line that is being typed.
    if (cursor && cursor.top >= top && cursor.top < bottom) {
      this.view.dispatch({ effects: EditorView.scrollIntoView(selection.main.head) });
    }
  }

  private entry({ from, to, line, code, message, more }: Report["mistakes"][number]): HTMLElement {
    const place = element("button", { className: "link", onclick: () => this.select(from, to) }, `line ${line ?? 1}`);
    const notes = more.map((text) => element("div", { className: "dim" }, ...prose(text)));
    return element("li", {}, place, " ", ...prose(message), " ", span("dim", code), ...notes);
  }

  private select(from: number, to: number): void {
    const [anchor, head] = [Math.min(to, this.view.state.doc.length), Math.min(from, this.view.state.doc.length)];
    this.view.dispatch({ selection: { anchor, head }, effects: EditorView.scrollIntoView(head, { y: "center" }) });
    this.view.focus();
    this.view.setTabFocusMode(false);
  }
}
