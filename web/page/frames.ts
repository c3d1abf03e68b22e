// The list of frames. Only the rows in sight exist, so it can have millions.

import type { Remote } from "comlink";

import type { Row, Summary } from "../build/core";
import type { Frames } from "../worker/frames";
import { showDetail } from "./detail";
import { byId, count, element, listNotes, pairs, prose, span, within } from "./dom";
import { onClick } from "./notices";

const ROW_PX = 24;
/** Browsers limit an element's height. A longer list scrolls faster instead. */
const TALLEST_PX = 8_000_000;
const SPARE_ROWS = 12;

export interface Listing {
  /** There is none if nothing could be decoded. */
  frames?: Remote<Frames>;
  summary: Summary;
  hints: string[];
  selected?: number;
}

export function emptyListing(hints: string[] = []): Listing {
  return { summary: { first: 0, end: 0, troubles: 0, tally: "", notes: [] }, hints };
}

export class FrameList {
  listing = emptyListing();
  private readonly scroller = byId("frames");
  private readonly sheet = within(this.scroller, ":scope > div", HTMLElement);
  private readonly rows = within(this.sheet, "div", HTMLElement);
  private drawings = 0;

  /** `onTouch` is called when the user moves in the list. */
  constructor(onTouch: () => void) {
    this.scroller.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(this.scroller);
    this.scroller.addEventListener("wheel", onTouch, { passive: true });
    this.scroller.addEventListener("pointerdown", ({ target }) => {
      const number = target instanceof Element ? target.closest("[role=option]")?.id.slice("frame-".length) : undefined;
      onTouch();
      if (number) this.select(Number(number));
    });
    this.scroller.addEventListener("keydown", (event) => {
      const page = Math.floor(this.scroller.clientHeight / ROW_PX);
      const steps = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -Infinity, End: Infinity };
      const step = new Map(Object.entries(steps)).get(event.key);
      if (step === undefined) return;
      event.preventDefault();
      onTouch();
      this.select((this.listing.selected ?? this.listing.summary.first + Math.floor(this.top / ROW_PX)) + step);
    });
    onClick("next-trouble", async () => {
      onTouch();
      const next = await this.listing.frames?.nextTrouble((this.listing.selected ?? -1) + 1);
      if (next !== undefined) this.select(next);
    });
  }

  show(listing: Listing, follows = false): void {
    const isNew = listing !== this.listing;
    const { summary, hints } = (this.listing = listing);
    byId("tally").textContent = summary.end > 0 ? summary.tally : "No frames";
    byId("next-trouble").hidden = summary.troubles === 0;
    byId("next-trouble").textContent = `Next of ${count(summary.troubles, "problem")}`;
    listNotes(byId("hints"), hints);
    byId("notes").hidden = summary.notes.length === 0;
    listNotes(within(byId("notes"), "ul", HTMLElement), summary.notes);
    this.sheet.style.height = `${Math.min(this.height, TALLEST_PX)}px`;
    if (follows) this.top = this.height;
    if (isNew && listing.selected !== undefined) this.select(listing.selected);
    else if (isNew) showDetail(undefined);
    this.draw();
  }

  private get height(): number {
    return (this.listing.summary.end - this.listing.summary.first) * ROW_PX;
  }

  private get speed(): number {
    const { clientHeight } = this.scroller;
    return this.height > TALLEST_PX ? (this.height - clientHeight) / (TALLEST_PX - clientHeight) : 1;
  }

  /** How much of the list lies above what is in sight. */
  private get top(): number {
    return this.scroller.scrollTop * this.speed;
  }

  private set top(top: number) {
    this.scroller.scrollTop = top / this.speed;
  }

  private select(wanted: number): void {
    const { listing } = this;
    const { first, end } = listing.summary;
    const number = (listing.selected = end > first ? Math.max(first, Math.min(wanted, end - 1)) : undefined);
    if (number === undefined) {
      showDetail(undefined);
      return;
    }
    const top = (number - first) * ROW_PX;
    this.top = Math.max(top + ROW_PX - this.scroller.clientHeight, Math.min(this.top, top));
    this.draw();
    listing.frames?.detail(number).then((detail) => {
      if (this.listing === listing && listing.selected === number) showDetail(detail);
    }, ignoreOutdated);
  }

  private draw(): void {
    const { frames, summary } = this.listing;
    const [drawing, above] = [(this.drawings += 1), Math.floor(this.top / ROW_PX)];
    const start = Math.min(summary.end, summary.first + Math.max(0, above - SPARE_ROWS));
    const end = Math.min(summary.end, start + Math.ceil(this.scroller.clientHeight / ROW_PX) + 2 * SPARE_ROWS);
    (frames?.rows(start, end) ?? Promise.resolve([])).then((rows) => {
      if (drawing !== this.drawings) return;
      this.rows.style.top = `${this.scroller.scrollTop - this.top + (start - summary.first) * ROW_PX}px`;
      this.rows.replaceChildren(...rows.map((row, index) => this.row(row, start + index)));
      this.scroller.setAttribute("aria-activedescendant", this.rows.querySelector("[aria-selected=true]")?.id ?? "");
    }, ignoreOutdated);
  }

  private row({ mark, kind, name, remark, fields }: Row, number: number): HTMLElement {
    const { selected, summary } = this.listing;
    const place = { ariaPosInSet: `${number - summary.first + 1}`, ariaSetSize: `${summary.end - summary.first}` };
    const [title, why] = [span("name", name), span("remark", ...prose(remark))].map((part) =>
      part.textContent ? [part, " "] : [],
    );
    // What tells unknown frames apart is in their fields.
    const rest = kind === "unknown" ? [pairs(fields), why] : [title, why, pairs(fields)];
    return element(
      "div",
      { id: `frame-${number}`, className: kind, role: "option", ariaSelected: `${number === selected}`, ...place },
      span("kind", `${mark || " "} ${kind}`),
      " ",
      ...rest.flatMap((part) => part ?? []),
    );
  }
}

/** A request for rows fails only if the worker has moved on to a new listing, which is then shown. */
function ignoreOutdated(): void {}
