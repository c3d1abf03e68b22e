// The page's state: which model, which capture, and what they decode to.

import type { Remote } from "comlink";

import type { Catalogue, Choices, Reading } from "../build/core";
import type { Bench } from "../worker/bench";
import type { Report } from "../worker/check";
import { CaptureEditor } from "./capture";
import { noChoices, showChoices } from "./choices";
import { DefinitionEditor } from "./definition";
import { byId } from "./dom";
import { emptyListing, FrameList, type Listing } from "./frames";
import { Library } from "./library";
import { messageOf } from "./notices";
import { Runner } from "./runner";
import { load, save } from "./store";
import { Tabs } from "./tabs";
import { Talk } from "./talk";

/** The model of the capture that the page first opens on. */
export const EXAMPLE_MODEL = "mm";

interface Saved {
  model: string;
  detects: boolean;
  wantsDetection: boolean;
  choices: Choices;
  reading: Reading;
}

export class Workbench {
  readonly library: Library;
  readonly definition = new DefinitionEditor(() => this.definitionEdited());
  readonly capture = new CaptureEditor(() => this.captureChanged());
  readonly tabs = new Tabs(() => this.showListing());
  readonly talk = new Talk(() => this.showListing());
  readonly list: FrameList = new FrameList(() => (this.follow.checked &&= this.list.listing !== this.talk.traffic));
  choices = noChoices();

  private readonly runner = new Runner((bench, isStale) => this.refresh(bench, isStale));
  private readonly detects = byId("detect", HTMLInputElement);
  private readonly follow = byId("follow", HTMLInputElement);
  private decoded = emptyListing();
  private isCaptureNew = true;
  private wantsDetection = false;
  /** Whether the user has changed the choices, so that detection must leave them alone. */
  private hasStatedChoices = false;
  private detectionNote?: string;
  /** That of the text in the editor, once it has been checked. */
  private report?: Report;
  /** The chosen definition's latest version that could decode. */
  private usable?: Report["usable"];

  constructor(catalogue: Catalogue) {
    this.library = new Library(catalogue, (key) => this.choose(key));
    this.detects.oninput = () => this.captureChanged();
    this.follow.oninput = () => this.showListing();
    const saved = JSON.parse(load("state") ?? "null") as Saved | null;
    this.detects.checked = saved?.detects ?? true;
    this.wantsDetection = saved?.wantsDetection ?? false;
    if (saved) this.capture.reading = saved.reading;
    if (saved && this.library.has(saved.model)) this.open(saved.model, saved.choices);
    else this.open(EXAMPLE_MODEL, noChoices());
  }

  /** Shows the model that the user has chosen. */
  choose(key: string): void {
    this.stopDetecting();
    this.open(key, noChoices());
    this.changed();
  }

  changed(): void {
    this.save();
    this.runner.again();
  }

  private save(): void {
    const { library, detects, wantsDetection, choices, capture } = this;
    const saved: Saved = {
      model: library.chosen,
      detects: detects.checked,
      wantsDetection,
      choices,
      reading: capture.reading,
    };
    save("state", JSON.stringify(saved));
  }

  private open(key: string, choices: Choices): void {
    this.definition.open(this.library.choose(key));
    this.choices = choices;
    this.hasStatedChoices = false;
    this.report = this.usable = undefined;
    this.talk.aim(undefined);
  }

  private stopDetecting(): void {
    this.detects.checked = this.wantsDetection = false;
    this.detectionNote = undefined;
  }

  private definitionEdited(): void {
    this.stopDetecting();
    this.library.keep(this.definition.text);
    this.report = undefined;
    this.changed();
  }

  private choiceStated(): void {
    this.hasStatedChoices = true;
    this.changed();
  }

  private captureChanged(): void {
    this.isCaptureNew = true;
    byId("checksum").hidden = true;
    this.wantsDetection = this.detects.checked;
    this.detectionNote = undefined;
    this.changed();
  }

  private async refresh(bench: Remote<Bench>, isStale: () => boolean): Promise<void> {
    const capture = new Blob([this.capture.content]);
    if (this.wantsDetection) {
      const { name, choices, note } = await bench.detect(capture, this.capture.reading);
      if (isStale()) return;
      this.wantsDetection = false;
      this.detectionNote = note;
      if (name && name !== this.library.chosen) this.open(name, choices);
      else if (name && !this.hasStatedChoices) this.choices = choices;
      this.save();
    }
    if (!this.report) {
      const report = await bench.check(this.definition.text);
      if (isStale()) return;
      this.definition.show((this.report = report));
      this.usable = report.usable ?? this.usable;
    }
    if (this.usable) showChoices(this.usable.outline, this.choices, () => this.choiceStated());
    else byId("choices").replaceChildren();
    this.talk.aim(this.report.usable && { ...this.report.usable, choices: this.choices });

    const decoded = await this.decode(bench, capture);
    if (isStale()) return;
    this.decoded = decoded;
    this.isCaptureNew = false;
    this.showListing();
  }

  private async decode(bench: Remote<Bench>, capture: Blob): Promise<Listing> {
    if (!this.usable) return emptyListing(["nothing is decoded until the definition's mistakes are mended"]);
    const isOld = !this.report?.usable;
    try {
      await bench.decode(this.usable.yaml, this.choices, capture, this.capture.reading);
    } catch (failure) {
      if (failure instanceof Error && failure.name !== "Error") throw failure;
      return emptyListing([messageOf(failure)]);
    }
    const summary = await bench.summary();
    const hints = [
      isOld ? "the definition has mistakes, so this is decoded with its last version that had none" : undefined,
      this.detectionNote,
      ...(await bench.hints()),
    ].filter((hint) => hint !== undefined);
    // The first frame that has fields shows more than a bare request.
    const telling = (await bench.rows(summary.first, Math.min(summary.end, summary.first + 8))).findIndex(
      (row) => row.fields.length > 0,
    );
    const selected = (this.isCaptureNew ? undefined : this.decoded.selected) ?? Math.max(telling, 0);
    return { frames: bench, summary, hints, selected };
  }

  private showListing(): void {
    const traffic = this.tabs.current === "talk" ? this.talk.traffic : undefined;
    ["capture", "capture-bar"].forEach((id) => (byId(id).hidden = !!traffic));
    byId("traffic-bar").hidden = !traffic;
    // A tally that changes all the time is not worth announcing.
    byId("tally").ariaLive = traffic ? "off" : "polite";
    this.list.show(traffic ?? this.decoded, !!traffic && this.follow.checked);
  }
}
