// Does a job again after every change. A run that has become stale is given up, by force if it is slow.

import type { Remote } from "comlink";

import type { Bench } from "../worker/bench";
import { startCore } from "./core";
import { byId } from "./dom";
import { messageOf, tellFailure } from "./notices";

/** The pause in typing after which a run starts. */
const PAUSE_MS = 150;
/** How long a stale run may go on. A new worker has to read the built-in models again. */
const PATIENCE_MS = 2000;

export type Job = (bench: Remote<Bench>, isStale: () => boolean) => Promise<void>;

export class Runner {
  private worker?: Promise<{ bench: Remote<Bench>; stop: () => void }>;
  private changes = 0;
  private runningSince?: number;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly job: Job) {}

  again(): void {
    this.changes += 1;
    byId("working").textContent = "Working…";
    this.runIn(PAUSE_MS);
  }

  private runIn(delay: number): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.run(), delay);
  }

  private async run(): Promise<void> {
    if (this.runningSince !== undefined) {
      if (performance.now() - this.runningSince < PATIENCE_MS) {
        this.runIn(PAUSE_MS / 5);
        return;
      }
      this.replaceWorker();
    }
    const changes = this.changes;
    this.runningSince = performance.now();
    this.worker ??= startCore().then(async ({ api, stop }) => ({ bench: await new api.Bench(), stop }));
    try {
      await this.job((await this.worker).bench, () => this.changes !== changes);
    } catch (failure) {
      // Its memory can be in any state after a trap, as when a capture is too large for it.
      this.replaceWorker();
      tellFailure(`the core has failed, perhaps for lack of memory: ${messageOf(failure)}`);
    }
    this.runningSince = undefined;
    if (this.changes === changes) byId("working").textContent = "";
  }

  private replaceWorker(): void {
    this.worker?.then(({ stop }) => stop(), tellFailure);
    this.worker = undefined;
  }
}
