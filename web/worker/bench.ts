// The work on a definition and a capture.

import { zipSync } from "fflate";

import {
  type Choices,
  detect,
  type Detected,
  findChecksum,
  type Finding,
  type Reading,
  Transcript,
} from "../build/core";
import { check, checked, type Report } from "./check";
import { type Decoded, Frames } from "./frames";

export type Product = "crate" | "page" | "dissector";

/** The folder beside a downloaded crate that holds the runtime. */
const RUNTIME = "tagwire-runtime";

async function bytesOf(capture: Blob): Promise<Uint8Array> {
  return new Uint8Array(await capture.arrayBuffer());
}

export class Bench extends Frames {
  private current?: Decoded;

  protected decoded(): Decoded {
    if (!this.current) throw new Error("nothing has been decoded");
    return this.current;
  }

  check(yaml: string): Report {
    return check(yaml);
  }

  async detect(capture: Blob, reading: Reading): Promise<Detected> {
    return detect(await bytesOf(capture), reading);
  }

  async findChecksum(capture: Blob, reading: Reading): Promise<Finding[]> {
    return findChecksum(await bytesOf(capture), reading);
  }

  async decode(yaml: string, choices: Choices, capture: Blob, reading: Reading): Promise<void> {
    const bytes = await bytesOf(capture);
    this.current?.model.free();
    this.current?.transcript.free();
    this.current = undefined;
    const model = checked(yaml).model(choices);
    this.current = { model, transcript: Transcript.of(model, bytes, reading) };
  }

  /** `runtime` has the files of tagwire-runtime, by their paths. */
  generate(product: Product, yaml: string, choices: Choices, runtime: Record<string, string>): File {
    const model = checked(yaml).model(choices);
    if (product !== "crate") {
      const { path, text } = model[product]();
      return new File([text], path);
    }
    const { name } = checked(yaml).outline();
    const texts: [string, string][] = [
      [`${name}.yaml`, yaml],
      ...model.crate(`../${RUNTIME}`).map(({ path, text }): [string, string] => [`tagwire-${name}/${path}`, text]),
      ...Object.entries(runtime).map(([path, text]): [string, string] => [`${RUNTIME}/${path}`, text]),
    ];
    const files = Object.fromEntries(texts.map(([path, text]) => [path, new TextEncoder().encode(text)]));
    return new File([zipSync(files)], `tagwire-${name}.zip`);
  }
}
