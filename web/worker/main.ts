// All of the core's work is done in workers, so that none can freeze the page.

import { expose } from "comlink";

import init, { catalogue } from "../build/core";
import { Bench } from "./bench";
import { Connection } from "./connection";

const api = {
  async start(module: WebAssembly.Module): Promise<void> {
    await init({ module_or_path: module });
  },
  catalogue,
  Bench,
  Connection,
};

export type Api = typeof api;

expose(api);
