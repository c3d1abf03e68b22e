// The connection to a reader or to the simulator.

import { proxy, type Remote } from "comlink";

import type { Choices, News, Outline } from "../build/core";
import type { Connection } from "../worker/connection";
import { startCore } from "./core";
import { byId, listNotes } from "./dom";
import { CommandForm } from "./form";
import { emptyListing, type Listing } from "./frames";
import { messageOf, onClick } from "./notices";
import { Port } from "./serial";
import { TagTable } from "./tags";

const REDRAW_MS = 250;
/** Hints try other readings of the traffic, which takes a while. */
const HINTS_MS = 2000;
const MOST_WARNINGS = 4;

/** A definition that works, with the user's choices. */
export interface Target {
  yaml: string;
  outline: Outline;
  choices: Choices;
}

interface Line {
  connection: Remote<Connection>;
  stop: () => void;
  port?: Port;
  /** What it was opened with. */
  identity: string;
  state: "open" | "closing" | "closed";
  redraw: ReturnType<typeof setInterval>;
}

function identityOf({ yaml, choices }: Target): string {
  return JSON.stringify([yaml, choices]);
}

export class Talk {
  /** The latest connection's, which stays once that is closed. */
  traffic?: Listing;
  private readonly tags = new TagTable();
  private readonly form = new CommandForm();
  private readonly baud = byId("baud", HTMLInputElement);
  private target?: Target;
  private line?: Line;
  private isConnecting = false;
  private isReading = false;
  private warnings: string[] = [];
  private hintsTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly onTraffic: () => void) {
    byId("no-serial").hidden = hasSerial();
    onClick("connect-serial", () => this.connect(false));
    onClick("connect-simulator", () => this.connect(true));
    onClick("disconnect", () => this.disconnect());
    onClick("read-tags", () => this.readTags(!this.isReading));
    onClick("clear-tags", () => this.tags.clear());
    this.showState();
  }

  /** Says what the next connection is for. */
  aim(target: Target | undefined): void {
    this.target = target;
    this.baud.placeholder = `${target?.outline.link.baudRate ?? ""}`;
    this.showState();
  }

  async trafficText(): Promise<string> {
    return (await this.line?.connection.text()) ?? "";
  }

  private async connect(isSimulated: boolean): Promise<void> {
    const { target } = this;
    if (!target) throw new Error("the definition has mistakes, or is still being checked");
    if (this.isConnecting) return;
    this.isConnecting = true;
    let port: Port | undefined;
    try {
      const { link } = target.outline;
      port = isSimulated ? undefined : await Port.open({ ...link, baudRate: Number(this.baud.value || link.baudRate) });
      if (isSimulated || port) await this.begin(target, port);
    } catch (failure) {
      await port?.close();
      throw failure;
    } finally {
      this.isConnecting = false;
    }
  }

  private async begin(target: Target, port: Port | undefined): Promise<void> {
    const { api, stop } = await startCore();
    const choices = { ...target.choices, address: byId("address", HTMLInputElement).value.trim() };
    const setup = {
      yaml: target.yaml,
      choices,
      echo: !!port && byId("echo", HTMLInputElement).checked,
      isSimulated: !port,
    };
    const lost = (failure: unknown): void => {
      if (this.line?.stop === stop) void this.disconnect(`the port is lost: ${messageOf(failure)}`);
    };
    const page = {
      send: (bytes: Uint8Array) => void port?.write(bytes).catch(lost),
      tell: (news: News[]) => void this.take(news),
    };
    const connection = await new api.Connection(setup, proxy(page)).catch((failure: unknown) => {
      stop();
      throw failure;
    });
    this.line?.stop();
    const redraw = setInterval(() => this.tags.draw(), REDRAW_MS);
    this.line = { connection, stop, port, identity: identityOf(target), state: "open", redraw };
    this.traffic = { ...emptyListing(), frames: connection };
    byId("follow", HTMLInputElement).checked = true;
    this.warnings = [];
    this.tags.clear();
    this.form.open(connection, target.outline.commands);
    port
      ?.listen(
        (bytes) => void connection.receive(bytes),
        (text) => this.warn(text),
      )
      .catch(lost);
    byId("connected").textContent = `${target.outline.name}, ${port ? "on a serial port" : "simulated"}`;
    // A real reader is sent nothing that the user has not asked for.
    await this.readTags(!port && target.outline.reportsTags);
    byId("read-tags").focus();
    this.onTraffic();
  }

  private async disconnect(loss?: string): Promise<void> {
    const { line } = this;
    if (line?.state !== "open") return;
    line.state = "closing";
    if (loss) this.warn(loss);
    byId("connected").textContent = "stopping the reader…";
    await line.connection.close(!loss);
    await line.port?.close();
    clearInterval(line.redraw);
    line.state = "closed";
    this.isReading = false;
    this.form.close();
    this.tags.draw();
    byId("connected").textContent = "not connected";
    this.showState();
    if (!loss) byId(line.port ? "connect-serial" : "connect-simulator").focus();
  }

  private async readTags(wanted: boolean): Promise<void> {
    this.isReading = wanted;
    if (wanted) this.warnings = [];
    this.showState();
    await this.line?.connection.readTags(wanted);
  }

  private async take(all: News[]): Promise<void> {
    for (const news of all) {
      if (news.kind === "tag") this.tags.add(news);
      else if (news.kind === "part" || news.kind === "called") this.form.take(news);
      else {
        this.isReading &&= news.kind === "warning";
        this.warn(news.kind === "warning" ? news.text : news.failure);
      }
    }
    const { traffic } = this;
    if (!traffic?.frames) return;
    traffic.summary = await traffic.frames.summary();
    this.onTraffic();
    this.hintsTimer ??= setTimeout(() => void this.findHints(), HINTS_MS);
  }

  private async findHints(): Promise<void> {
    const { traffic } = this;
    this.hintsTimer = undefined;
    if (traffic?.frames) traffic.hints = await traffic.frames.hints();
    this.onTraffic();
  }

  private warn(text: string): void {
    if (!this.warnings.includes(text)) this.warnings = [...this.warnings, text].slice(-MOST_WARNINGS);
    this.showState();
  }

  private showState(): void {
    const isOpen = this.line !== undefined && this.line.state !== "closed";
    ["connect-serial", "connect-simulator", "line"].forEach((id) => (byId(id).hidden = isOpen));
    byId("connect-serial", HTMLButtonElement).disabled = !hasSerial();
    byId("disconnect").hidden = !isOpen;
    byId("session").hidden = !this.line;
    byId("talk-intro").hidden = !!this.line;
    byId("outdated").hidden = !isOpen || !this.target || identityOf(this.target) === this.line?.identity;
    byId("read-tags", HTMLButtonElement).disabled = !isOpen;
    byId("read-tags").textContent = this.isReading ? "Stop reading" : "Read tags";
    listNotes(byId("talk-warnings"), this.warnings);
  }
}

function hasSerial(): boolean {
  return (navigator as Partial<Navigator>).serial !== undefined;
}
