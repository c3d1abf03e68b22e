// What the list of frames shows, for a capture and for a line's traffic alike.

import type { Detail, Model, Row, Summary, Transcript } from "../build/core";
import { type Insertion, placeExample } from "./examples";

export interface Decoded {
  model: Model;
  transcript: Transcript;
}

export abstract class Frames {
  protected abstract decoded(): Decoded;

  summary(): Summary {
    return this.decoded().transcript.summary();
  }

  hints(): string[] {
    return this.decoded().transcript.hints();
  }

  rows(start: number, end: number): Row[] {
    const { transcript } = this.decoded();
    return Array.from({ length: end - start }, (_, step) => transcript.row(start + step));
  }

  detail(number: number): Detail {
    return this.decoded().transcript.detail(number);
  }

  nextTrouble(start: number): number | undefined {
    return this.decoded().transcript.nextTrouble(start);
  }

  /** Where in `yaml` a frame's exchange goes as an example. */
  example(number: number, yaml: string): Insertion {
    const { model, transcript } = this.decoded();
    return placeExample(yaml, transcript.example(model, number));
  }
}
