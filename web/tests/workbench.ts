// Opens the built page for each test, and fails the test if the page throws or reaches for the network.

import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

import { test as base, expect, type Page } from "@playwright/test";

export const ROOT = resolve(import.meta.dirname, "../..");
export const PAGE = `${ROOT}/target/web/index.html`;
/** This machine's build of the command. */
export const TAGWIRE = resolve(ROOT, process.env.TAGWIRE ?? "target/debug/tagwire");

export class Workbench {
  constructor(readonly page: Page) {}

  model = () => this.page.getByRole("combobox", { name: "Model" });
  definition = () => this.page.getByRole("textbox", { name: "Definition" });
  capture = () => this.page.getByRole("textbox", { name: "Capture" });
  frames = () => this.page.getByRole("listbox", { name: "Frames" }).getByRole("option");
  button = (name: string | RegExp) => this.page.getByRole("button", { name, exact: true });
  part = (id: string) => this.page.locator(`#${id}`);

  async open() {
    await this.page.goto(pathToFileURL(PAGE).href);
    await expect(this.part("verdict")).not.toBeEmpty();
    await this.settled();
  }

  async settled() {
    await expect(this.part("working")).toBeEmpty();
  }

  /** Replaces an editor's text. */
  async paste(editor: "definition" | "capture", text: string) {
    await this[editor]().press("ControlOrMeta+a");
    await this[editor]().evaluate((target, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      target.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }, text);
    await this.settled();
  }

  async drop(name: string, bytes: Buffer) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, base64]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(atob(base64), (sign) => sign.charCodeAt(0))], name));
        return transfer;
      },
      [name, bytes.toString("base64")],
    );
    await this.capture().dispatchEvent("drop", { dataTransfer });
  }

  async download(button: string) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.button(button).click()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  /** All of it; the editor shows only the lines in sight. */
  async yaml() {
    return (await this.download("YAML")).bytes.toString();
  }
}

export const test = base.extend<{ bench: Workbench }>({
  bench: async ({ page }, use) => {
    const troubles: string[] = [];
    page.on("pageerror", (error) => troubles.push(String(error)));
    page.on("console", (message) => message.type() === "error" && troubles.push(message.text()));
    page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || troubles.push(request.url()));
    const bench = new Workbench(page);
    await bench.open();
    await use(bench);
    expect(troubles).toEqual([]);
  },
});

export const bytes = (hex: string) => Buffer.from(hex.replace(/\s/g, ""), "hex");

// From the MM manual.
export const INVENTORY = "7C FF FF 20 00 00 66";
export const TAG = "CC FF FF 20 02 10 00 30 00 E2 00 34 11 B8 02 01 13 83 25 85 66 C9 83";
export const EPC = "E2003411B802011383258566";

/** A small definition, to which a test adds its commands. */
export const DEMO = `format: 1
name: demo
frames:
  both: [start: {const: A5}, code: u8, length: {type: u8, size_of: payload}, payload: message]
`;
