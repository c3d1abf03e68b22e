// Keeps a session with a reader going. It has a worker to itself, so that other work can't make it miss a timeout.

import { type Choices, type News, type Order, type Preview, Session, Simulator, Transcript } from "../build/core";
import { checked } from "./check";
import { type Decoded, Frames } from "./frames";

/** How often the session looks at its clock, and how often the page gets news. */
const TICK_MS = 10;
const NEWS_MS = 100;
/** After so long a silence, an unfinished frame is listed as noise. */
const SILENCE_MS = 1000;
/** How long a reader has to stop before the line is closed anyway. */
const STOP_MS = 5000;
const NOTHING = new Uint8Array();

export interface Setup {
  yaml: string;
  choices: Choices;
  echo: boolean;
  isSimulated: boolean;
}

export interface Page {
  send(bytes: Uint8Array): void;
  /** It is called whenever there is news or new traffic. */
  tell(news: News[]): void;
}

export class Connection extends Frames {
  private readonly traffic: Decoded;
  private readonly session: Session;
  private readonly simulator?: Simulator;
  private readonly timers: ReturnType<typeof setInterval>[];
  private crossedAt?: number;
  private hasNewTraffic = false;

  constructor(
    { yaml, choices, echo, isSimulated }: Setup,
    private readonly page: Page,
  ) {
    super();
    const model = checked(yaml).model(choices);
    this.traffic = { model, transcript: new Transcript(model) };
    this.session = new Session(model, echo);
    this.simulator = isSimulated ? new Simulator(model) : undefined;
    this.timers = [
      setInterval(() => this.receive(this.simulator?.poll() ?? NOTHING), TICK_MS),
      setInterval(() => this.report(), NEWS_MS),
    ];
  }

  protected decoded(): Decoded {
    return this.traffic;
  }

  receive(bytes: Uint8Array): void {
    this.record(false, bytes);
    const outgoing = this.session.exchange(bytes);
    this.record(true, outgoing);
    if (outgoing.length === 0) return;
    if (this.simulator) this.simulator.receive(outgoing);
    else this.page.send(outgoing);
  }

  preview(order: Order): Preview {
    return this.traffic.model.preview(order);
  }

  call(order: Order, agreed: boolean): void {
    this.session.call(this.traffic.model, order, agreed);
  }

  readTags(wanted: boolean): void {
    this.session.readTags(wanted);
  }

  /** The traffic as a capture. */
  text(): string {
    return this.traffic.transcript.text();
  }

  /** First stops a reader that is still there. The traffic stays. */
  async close(isThere: boolean): Promise<void> {
    this.session.readTags(false);
    const end = performance.now() + STOP_MS;
    while (isThere && this.session.isBusy() && performance.now() < end) {
      await new Promise((resolve) => setTimeout(resolve, TICK_MS));
    }
    if (isThere && this.session.isBusy()) {
      this.page.tell([{ kind: "warning", text: "the reader did not finish in time, and may still be at work" }]);
    }
    this.timers.forEach(clearInterval);
    this.crossedAt = -Infinity;
    this.report();
  }

  private record(isHost: boolean, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.traffic.transcript.push(isHost, bytes);
    this.crossedAt = performance.now();
    this.hasNewTraffic = true;
  }

  private report(): void {
    if (this.crossedAt !== undefined && performance.now() - this.crossedAt > SILENCE_MS) {
      this.traffic.transcript.flush();
      this.crossedAt = undefined;
      this.hasNewTraffic = true;
    }
    const news = this.session.news();
    if (this.hasNewTraffic || news.length > 0) this.page.tell(news);
    this.hasNewTraffic = false;
  }
}
