// The table of tags, each with its signal's strength over time.

import type { News } from "../build/core";
import { byId, count, element } from "./dom";

const SPAN_MS = 30_000;
/** A tag's line has at most one point for each of these. */
const STEP_MS = 250;
/** A tag that is not read for so long is gone, and its line breaks. */
const GONE_MS = 2000;
const MOST_ROWS = 200;
/** The lines' scale spans at least so much, lest a steady signal look wild. */
const LEAST_RANGE = 10;
const [WIDTH, HEIGHT] = [120, 20];

type Read = Extract<News, { kind: "tag" }>;

interface Tag {
  reads: number;
  latest: Read;
  seenAt: number;
  points: { time: number; strength: number }[];
  row?: Row;
}

interface Row {
  line: HTMLTableRowElement;
  path: SVGPathElement;
}

export class TagTable {
  private readonly tags = new Map<string, Tag>();

  add(read: Read): void {
    const time = performance.now();
    const tag = this.tags.get(read.epc) ?? { reads: 0, latest: read, seenAt: time, points: [] };
    if (!this.tags.has(read.epc) && this.tags.size < MOST_ROWS) tag.row = newRow(read.epc);
    this.tags.set(read.epc, Object.assign(tag, { reads: tag.reads + 1, latest: read, seenAt: time }));
    if (tag.row && read.strength !== undefined && time - (tag.points.at(-1)?.time ?? -Infinity) >= STEP_MS) {
      tag.points = [...tag.points.filter((point) => time - point.time < SPAN_MS), { time, strength: read.strength }];
    }
  }

  clear(): void {
    this.tags.clear();
    byId("tags").replaceChildren();
    this.draw();
  }

  draw(): void {
    const [now, shown] = [performance.now(), [...this.tags.values()].slice(0, MOST_ROWS)];
    const more = this.tags.size > MOST_ROWS ? `; the first ${MOST_ROWS} are listed` : "";
    byId("tag-count").textContent = count(this.tags.size, "tag") + more;
    // All lines share one scale, so that they can be compared.
    const strengths = shown.flatMap((tag) => tag.points.map((point) => point.strength));
    const [weakest, strongest] = [Math.min(...strengths), Math.max(...strengths)];
    const [middle, range] = [(weakest + strongest) / 2, Math.max(strongest - weakest, LEAST_RANGE)];
    for (const { row, reads, latest, seenAt, points } of shown) {
      if (!row) continue;
      [`${reads}`, `${latest.antenna ?? ""}`, latest.rssi ?? ""].forEach((text, index) => {
        const cell = row.line.cells[index + 1];
        if (cell && cell.textContent !== text) cell.textContent = text;
      });
      row.line.className = now - seenAt > GONE_MS ? "dim" : "";
      const steps = points.map(({ time, strength }, index) => {
        const [x, y] = [
          WIDTH * (1 - (now - time) / SPAN_MS),
          HEIGHT / 2 - ((HEIGHT - 4) * (strength - middle)) / range,
        ];
        const place = `${x.toFixed(1)} ${y.toFixed(1)}`;
        return time - (points[index - 1]?.time ?? -Infinity) > GONE_MS ? `M${place}h0` : `L${place}`;
      });
      row.path.setAttribute("d", steps.join(""));
    }
  }
}

function newRow(epc: string): Row {
  const namespace = "http://www.w3.org/2000/svg";
  const [chart, path] = [document.createElementNS(namespace, "svg"), document.createElementNS(namespace, "path")];
  chart.setAttribute("viewBox", `0 0 ${WIDTH} ${HEIGHT}`);
  Object.assign(chart, { role: "img", ariaLabel: "RSSI over time" }).append(path);
  const numbers = [1, 2, 3].map(() => element("td", { className: "number" }));
  const line = element("tr", {}, element("td", { className: "epc" }, epc), ...numbers, element("td", {}, chart));
  byId("tags").append(line);
  return { line, path };
}
