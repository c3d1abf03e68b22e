// A stand-in for `navigator.serial`, whose one port leads to the command's simulator.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect, type Socket } from "node:net";

import { test as base, TAGWIRE, type Workbench } from "./workbench";

export class Line {
  /** All that the page has sent, in hex. */
  sent = "";
  /** What the port was opened with, while it is open. */
  options?: object;
  isMute = false;
  private socket?: Socket;
  private stop = () => {};

  constructor(private readonly bench: Workbench) {}

  /** Simulates a reader, and connects the page to it as one of `model`. */
  async connect(model: string, simulated = [model]) {
    const simulator = spawn(TAGWIRE, ["simulate", ...simulated, "--listen", "127.0.0.1:0"]);
    this.stop = () => simulator.kill();
    const port = Number(/:(\d+)\s/.exec(String(await once(simulator.stdout, "data")))?.[1]);
    const { page } = this.bench;
    await page.exposeFunction("opened", (options?: object) => {
      this.options = options;
      this.socket?.destroy();
      this.socket = options && connect(port, "127.0.0.1").setNoDelay();
      this.socket?.on("error", () => {});
      this.socket?.on("data", (bytes) => page.evaluate((all) => window.hear(all), [...bytes]).catch(() => {}));
    });
    await page.exposeFunction("written", (bytes: number[]) => {
      this.sent += Buffer.from(bytes).toString("hex").toUpperCase();
      if (!this.isMute) this.socket?.write(Buffer.from(bytes));
    });
    await page.evaluate(standIn);
    await this.bench.model().selectOption(model);
    await this.bench.settled();
    await page.getByRole("tab", { name: "Talk" }).click();
    await this.bench.button("Connect to a serial port…").click();
    await this.bench.button("Disconnect").waitFor();
  }

  /** Fails the page's read, as a `FramingError` on the line or the `NetworkError` of an unplugged adapter does. */
  async fail(name: string) {
    await this.bench.page.evaluate((name) => window.fail(name), name);
  }

  close() {
    this.socket?.destroy();
    this.stop();
  }
}

function standIn() {
  let incoming: ReadableStreamDefaultController | undefined;
  const stream = () =>
    new ReadableStream({ start: (own) => void (incoming = own), cancel: () => (incoming = undefined) });
  const port = {
    readable: null as ReadableStream | null,
    writable: null as WritableStream | null,
    async open(options: object) {
      if (port.writable) throw new DOMException("The port is already open.", "InvalidStateError");
      port.readable = stream();
      port.writable = new WritableStream({ write: (bytes) => window.written([...bytes]) });
      await window.opened(options);
    },
    setSignals: async () => {},
    async close() {
      if (port.readable?.locked || port.writable?.locked) throw new TypeError("Cannot close a locked stream");
      port.readable = port.writable = null;
      await window.opened();
    },
  };
  window.hear = (bytes: number[]) => incoming?.enqueue(Uint8Array.from(bytes));
  window.fail = (name: string) => {
    incoming?.error(new DOMException("The device has been lost.", name));
    incoming = undefined;
    port.readable = name === "NetworkError" ? null : stream();
  };
  Object.defineProperty(navigator, "serial", { value: { requestPort: async () => port } });
}

export const test = base.extend<{ line: Line }>({
  line: async ({ bench }, use) => {
    const line = new Line(bench);
    await use(line);
    line.close();
  },
});
