// Indents as definitions are written.

import { indentWithTab } from "@codemirror/commands";
import { indentService } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";

/** A new line stands below the last, as one field does below another. Behind an open key it goes further in. */
const newLines = indentService.of((context, at) => {
  const { text } = context.lineAt(at, -1);
  const opensBlock = /:( +[|>][-+]?)?\s*( #.*)?$/.test(text.replace(/^\s*#.*/, ""));
  return opensBlock ? text.search(/[^\s-]/) + context.unit : text.search(/\S|$/);
});

/** Tab passes through until the user works in the editor. From then on it indents, unless Escape goes before it. */
const tabs = [
  keymap.of([indentWithTab]),
  EditorView.domEventHandlers({
    focus: (_, view) => view.setTabFocusMode(!view.dom.matches(":active")),
    pointerdown: (_, view) => view.setTabFocusMode(false),
  }),
  EditorView.updateListener.of(({ docChanged, view }) => {
    if (docChanged) view.setTabFocusMode(false);
  }),
];

export const indenting: Extension = [newLines, tabs];
