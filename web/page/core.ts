// Starts workers on the core, which the page carries within itself.

import { type Remote, wrap } from "comlink";
import { XzReadableStream } from "xz-decompress";

import type { Api } from "../worker/main";
import { byId } from "./dom";
import { tellFailure } from "./notices";

export interface Core {
  api: Remote<Api>;
  /** Calls that are under way then never return. */
  stop: () => void;
}

let loading: Promise<[WebAssembly.Module, string]> | undefined;

interface Carried {
  /** The core's WebAssembly, as xz in base64. */
  module: string;
  worker: string;
  /** The files of tagwire-runtime, by their paths. */
  runtime: Record<string, string>;
  /** The capture that the page first opens on. */
  example: string;
}

export function carried<K extends keyof Carried>(name: K): Carried[K] {
  return JSON.parse(byId(`carried-${name}`).textContent) as Carried[K];
}

async function load(): Promise<[WebAssembly.Module, string]> {
  const text = atob(carried("module"));
  const packed = new Blob([new Uint8Array(text.length).map((_, at) => text.charCodeAt(at))]);
  const module = await WebAssembly.compile(await new Response(new XzReadableStream(packed.stream())).arrayBuffer());
  return [module, URL.createObjectURL(new Blob([carried("worker")], { type: "text/javascript" }))];
}

export async function startCore(): Promise<Core> {
  const [module, script] = await (loading ??= load());
  const worker = new Worker(script);
  worker.onerror = (event) => tellFailure(`the core has failed: ${event.message}`);
  const api = wrap<Api>(worker);
  await api.start(module);
  return { api, stop: () => worker.terminate() };
}

/** Does one job in a worker of its own. */
export async function withCore<T>(job: (api: Remote<Api>) => Promise<T>): Promise<T> {
  const { api, stop } = await startCore();
  return job(api).finally(stop);
}
