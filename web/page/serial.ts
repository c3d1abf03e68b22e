// A port of Web Serial.

import type { Link } from "../build/core";
import { messageOf } from "./notices";

/** The browser's own 255 bytes overflow when the page is busy for a moment. */
const BUFFER_BYTES = 1 << 16;
/** After these the port goes on. */
const LINE_ERRORS = ["BreakError", "BufferOverrunError", "FramingError", "ParityError"];

export class Port {
  private reader?: ReadableStreamDefaultReader<Uint8Array>;
  private isClosing = false;

  private constructor(
    private readonly port: SerialPort,
    private readonly writer: WritableStreamDefaultWriter<Uint8Array>,
  ) {}

  /** Lets the user pick a port. There is none if they don't. */
  static async open(link: Link): Promise<Port | undefined> {
    const port = await navigator.serial.requestPort().catch((failure: unknown) => {
      if (!(failure instanceof DOMException && failure.name === "NotFoundError")) throw failure;
    });
    if (!port) return undefined;
    await port.open({ ...link, bufferSize: BUFFER_BYTES }).catch((failure: unknown) => {
      throw new Error(`the port can't be opened, perhaps as another program has it: ${messageOf(failure)}`);
    });
    try {
      await port.setSignals({ dataTerminalReady: true, requestToSend: true });
    } catch {
      // Some readers stay mute without these lines, but a port that lacks them works all the same.
    }
    if (!port.writable) throw new Error("the port has closed again");
    return new Port(port, port.writable.getWriter());
  }

  /** Returns once the port is closed, and fails if it is lost. */
  async listen(take: (bytes: Uint8Array) => void, warn: (text: string) => void): Promise<void> {
    while (this.port.readable && !this.isClosing) {
      const reader = (this.reader = this.port.readable.getReader());
      try {
        for (let read = await reader.read(); !read.done; read = await reader.read()) take(read.value);
        break;
      } catch (failure) {
        if (!(failure instanceof DOMException && LINE_ERRORS.includes(failure.name))) throw failure;
        warn(`bytes were lost in a \`${failure.name}\`; check the baud rate and the wiring`);
      } finally {
        reader.releaseLock();
      }
    }
    if (!this.isClosing) throw new Error("it has closed");
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.writer.write(bytes);
  }

  /** A port that is gone refuses each of these steps, and is closed all the same. */
  async close(): Promise<void> {
    this.isClosing = true;
    await Promise.allSettled([this.reader?.cancel(), this.writer.close()]);
    this.writer.releaseLock();
    await Promise.allSettled([this.port.close()]);
  }
}
