// Files on their way in and out.

import { element } from "./dom";
import { tellFailure } from "./notices";

export function download(file: File): void {
  const href = URL.createObjectURL(file);
  element("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function pickFile(take: (file: File) => Promise<void>, accept = ""): void {
  const input = element("input", { type: "file", accept });
  input.onchange = () => void (input.files?.[0] && take(input.files[0]).catch(tellFailure));
  input.click();
}

/** Takes a file that is dropped anywhere on the page, before an editor can paste it. */
export function onDrop(take: (file: File, target: Node) => Promise<void>): void {
  const claim = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    const [file, other] = event.type === "drop" ? event.dataTransfer.files : [];
    if (other) tellFailure("drop one file at a time");
    else if (file && event.target instanceof Node) take(file, event.target).catch(tellFailure);
  };
  addEventListener("dragover", claim, { capture: true });
  addEventListener("drop", claim, { capture: true });
}

/** A file's text, if it is UTF-8, or UTF-16 behind its mark. */
export async function textOf(file: Blob): Promise<string | undefined> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
