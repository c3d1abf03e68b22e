// The capture: text in an editor, or a file.

import { Annotation, Compartment } from "@codemirror/state";
import { EditorView, placeholder } from "@codemirror/view";

import type { Reading } from "../build/core";
import { byId, count } from "./dom";
import { editorBasics } from "./editor";
import { textOf } from "./files";
import { saveCapture } from "./store";

/** A larger file is decoded without being shown. */
const LARGEST_SHOWN = 2 << 20;
const INVITATION = "Paste frames, a log or a hex dump here, or drop a file.";

const opened = Annotation.define<true>();

export class CaptureEditor {
  private readonly hint = new Compartment();
  private readonly view: EditorView;
  private readonly controls = {
    format: byId("format", HTMLSelectElement),
    from: byId("from", HTMLSelectElement),
    replyTo: byId("reply-to", HTMLInputElement),
  };
  /** Until its text is edited, a file is decoded as it is. An editor would change its line ends. */
  private file?: File;

  constructor(private readonly onChange: () => void) {
    const listener = EditorView.updateListener.of((update) => {
      if (!update.docChanged || update.transactions.some((own) => own.annotation(opened))) return;
      if (this.file) setTimeout(() => this.view.dispatch({ effects: this.hint.reconfigure(placeholder(INVITATION)) }));
      this.file = undefined;
      saveCapture(this.content);
      onChange();
    });
    const extensions = [editorBasics("Capture"), this.hint.of([]), listener];
    this.view = new EditorView({ parent: byId("capture"), extensions });
    Object.values(this.controls).forEach((control) => control.addEventListener("input", onChange));
  }

  get content(): string | File {
    return this.file ?? this.view.state.doc.toString();
  }

  get reading(): Reading {
    const { format, from, replyTo } = this.controls;
    return { format: format.value, from: from.value, replyTo: replyTo.value };
  }

  set reading({ format, from, replyTo }: Reading) {
    this.controls.format.value = format;
    this.controls.from.value = from;
    this.controls.replyTo.value = replyTo;
  }

  showLine(number: number): void {
    const { doc } = this.view.state;
    if (number > doc.lines) return;
    const { from, to } = doc.line(number);
    this.view.dispatch({
      selection: { anchor: to, head: from },
      effects: EditorView.scrollIntoView(from, { y: "center" }),
    });
    this.view.focus();
  }

  /** Takes another capture. Undo brings the text before it back. */
  async open(capture: string | File): Promise<void> {
    await this.show(capture);
    saveCapture(this.content);
    this.onChange();
  }

  async show(capture: string | File): Promise<void> {
    let [insert, hint] = [typeof capture === "string" ? capture : "", INVITATION];
    if (capture instanceof File) {
      // A copy, as the file on the disk can change or go.
      const file = new File([await capture.arrayBuffer()], capture.name);
      const text = file.size <= LARGEST_SHOWN ? await textOf(file) : undefined;
      if (text !== undefined && !/[^\P{Cc}\t\r\n]/u.test(text)) insert = text;
      else hint = `${file.name}, ${count(file.size, "byte")}. Paste or type here to replace it.`;
      this.file = file;
    } else {
      this.file = undefined;
    }
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert },
      effects: this.hint.reconfigure(placeholder(hint)),
      annotations: opened.of(true),
    });
  }
}
