// The form for a command, and the reader's answer below it.

import type { Remote } from "comlink";

import type { Command, News, Order } from "../build/core";
import type { Connection } from "../worker/connection";
import { byId, element, pairs, prose, span } from "./dom";
import { fieldControls } from "./fields";
import { agrees, messageOf } from "./notices";

/** How many parts of an answer are shown. The traffic has them all. */
const MOST_PARTS = 50;

export class CommandForm {
  private readonly select = byId("command", HTMLSelectElement);
  private readonly send = byId("send", HTMLButtonElement);
  private readonly answer = byId("answer");
  private commands: Command[] = [];
  private controls = fieldControls([]);
  private connection?: Remote<Connection>;
  private isCalling = false;

  constructor() {
    this.select.addEventListener("input", () => this.showFields());
    byId("form").addEventListener("input", () => {
      // The last answer would pass for that to the new values.
      if (!this.isCalling) this.answer.replaceChildren();
      void this.preview();
    });
    byId("form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.call().catch((failure: unknown) => this.finish(messageOf(failure)));
    });
  }

  open(connection: Remote<Connection>, commands: Command[]): void {
    this.connection = connection;
    this.send.disabled = this.isCalling = false;
    this.answer.replaceChildren();
    // What was typed stays, as after a pulled plug, unless the commands have changed.
    if (JSON.stringify(commands) !== JSON.stringify(this.commands)) {
      const chosen = this.select.value;
      this.commands = commands;
      this.select.replaceChildren(...commands.map(({ name }) => new Option(name, name, false, name === chosen)));
      this.showFields();
    }
    void this.preview();
  }

  close(): void {
    this.send.disabled = true;
    if (this.isCalling) this.finish("the connection ended before the answer did");
  }

  take(news: Extract<News, { kind: "part" | "called" }>): void {
    if (news.kind === "called") {
      this.finish(news.failure);
    } else if (news.name !== "item" || this.answer.childElementCount < MOST_PARTS) {
      const fields = news.fields.length > 0 ? pairs(news.fields) : [span("dim", "done")];
      this.answer.append(element("li", { className: news.name }, span("kind", news.name), " ", ...fields));
    }
  }

  private get order(): Order {
    return {
      command: this.select.value,
      fields: this.controls.words(""),
      force: byId("force", HTMLInputElement).checked,
    };
  }

  private showFields(): void {
    const command = this.commands[this.select.selectedIndex];
    this.controls = fieldControls(command?.fields ?? []);
    byId("force", HTMLInputElement).checked = false;
    byId("command-doc").replaceChildren(...prose(command?.doc ?? ""));
    byId("fields").replaceChildren(...this.controls.elements);
    this.answer.replaceChildren();
  }

  private async preview(): Promise<void> {
    const shown = await this.connection?.preview(this.order).then(
      ({ frame, cautions }) => [
        span("mono", `> ${frame}`),
        ...cautions.map((text) => span("doubtful", ...prose(text))),
      ],
      (failure: unknown) => [span("dim", ...prose(messageOf(failure)))],
    );
    byId("preview").replaceChildren(...(shown ?? []));
  }

  private async call(): Promise<void> {
    const { connection, order } = this;
    if (!connection || this.isCalling) return;
    this.answer.replaceChildren();
    const { frame, isIrreversible } = await connection.preview(order);
    const question = `\`${order.command}\` can't be undone. Send it?\n\n\`${frame}\``;
    if (isIrreversible && !(await agrees(question, `Send ${order.command}`))) return;
    if (this.send.disabled || connection !== this.connection)
      throw new Error("the connection has ended; nothing was sent");
    this.isCalling = true;
    this.send.ariaDisabled = "true";
    await connection.call(order, isIrreversible);
  }

  private finish(failure: string | undefined): void {
    this.isCalling = false;
    this.send.ariaDisabled = null;
    if (failure !== undefined) {
      this.answer.append(element("li", { className: "bad" }, ...prose(failure)));
    } else if (this.answer.childElementCount === 0) {
      this.answer.append(element("li", { className: "dim" }, "It was sent; the reader does not confirm it."));
    }
    this.answer.scrollIntoView({ block: "nearest" });
  }
}
