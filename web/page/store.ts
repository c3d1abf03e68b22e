// What outlasts a reload. It stays in this browser.

import { createStore, del, get, set } from "idb-keyval";

import { messageOf, tellFailure } from "./notices";

/** The number is that of the stored format. */
const PREFIX = "tagwire.1.";
/** `localStorage` is written at once, but it is small. A longer capture goes to IndexedDB, as a file does. */
const SHORT_CAPTURE = 100_000;

function failed(failure: unknown): void {
  tellFailure(`the browser can't keep your work, so download it before you leave: ${messageOf(failure)}`);
}

function guarded<T>(access: () => T): T | undefined {
  try {
    return access();
  } catch (failure) {
    failed(failure);
    return undefined;
  }
}

export function load(key: string): string | undefined {
  return guarded(() => localStorage.getItem(PREFIX + key)) ?? undefined;
}

export function save(key: string, text: string | undefined): void {
  guarded(() =>
    text === undefined ? localStorage.removeItem(PREFIX + key) : localStorage.setItem(PREFIX + key, text),
  );
}

export function keys(start: string): string[] {
  const all = guarded(() => Object.keys(localStorage)) ?? [];
  return all.filter((key) => key.startsWith(PREFIX + start)).map((key) => key.slice(PREFIX.length));
}

const large = createStore(`${PREFIX}large`, "values");

export function saveCapture(capture: string | File): void {
  const isShort = typeof capture === "string" && capture.length <= SHORT_CAPTURE;
  const wasShort = load("capture") !== undefined;
  save("capture", isShort ? capture : undefined);
  if (!isShort) set("capture", capture, large).catch(failed);
  else if (!wasShort) del("capture", large).catch(failed);
}

export async function loadCapture(): Promise<string | File | undefined> {
  return load("capture") ?? (await get<string | File>("capture", large).catch(() => undefined));
}
