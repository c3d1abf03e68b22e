import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";

import { expect } from "@playwright/test";
import { unzipSync } from "fflate";

import { DEMO, ROOT, TAGWIRE, test } from "./workbench";

const GET = "commands:\n  get:\n    match: {code: 1}\n    reply:\n      - power: u8\n";
const EXCHANGE = "> A5 01 00\n< A5 01 01 14";

test("a mistake is marked while typing, and the capture follows the definition", async ({ bench }) => {
  await bench.paste("definition", (DEMO + GET).trimEnd());
  await bench.paste("capture", EXCHANGE);
  await expect(bench.frames().nth(1)).toContainText("get power=20");

  await bench.definition().press("ControlOrMeta+End");
  await bench.page.keyboard.type("x");
  await expect(bench.part("mistakes")).toContainText("line 9");
  await expect(bench.page.locator(".cm-lintRange-error")).toHaveText("u8x");
  await expect(bench.part("hints")).toContainText("its last version");
  await expect(bench.frames().nth(1)).toContainText("get power=20");

  for (let left = "u8x".length; left > 0; left--) await bench.page.keyboard.press("Backspace");
  await bench.page.keyboard.type("{type: u8, unit: dBm}");
  await expect(bench.frames().nth(1)).toContainText("get power=20 dBm");
  await expect(bench.part("mistakes")).toBeEmpty();
});

test("a mark stays on its word behind characters of two units", async ({ bench }) => {
  await bench.paste("definition", `${DEMO}types: {one: {doc: 😀😀, type: u8}, two: wrong}`);
  await expect(bench.page.locator(".cm-lintRange-error")).toHaveText("wrong");
});

test("each example has its result, and a failing one does not stop the decoding", async ({ bench }) => {
  const example = (power: number) =>
    `      - {source: a, request: {bytes: A5 01 00}, reply: {bytes: A5 01 01 14, fields: {power: ${power}}}}\n`;
  await bench.paste("capture", EXCHANGE);
  for (const [powers, marks, verdict] of [
    [[20, 21], ["✓", "✗"], "1 example passed, 1 failed"],
    [[21], ["✗"], "0 examples passed, 1 failed"],
  ] as const) {
    await bench.button("New").click();
    await bench.paste("definition", `${DEMO}${GET}    examples:\n${powers.map(example).join("")}`);
    await expect(bench.part("verdict")).toContainText(verdict);
    await expect(bench.page.locator(".cm-marks span")).toHaveText([...marks]);
    await expect(bench.part("mistakes")).toContainText("says power is 21, but its bytes say 20");
    await expect(bench.frames().nth(1)).toContainText("get power=20");
  }
});

test("the checksum is found from the capture", async ({ bench }) => {
  // Frames from the Modbus specification's examples.
  await bench.paste(
    "capture",
    "01 03 00 00 00 0A C5 CD\n01 03 00 00 00 01 84 0A\n01 06 00 01 00 03 98 0B\n11 03 00 6B 00 03 76 87",
  );
  await bench.button("Find checksum").click();
  await expect(bench.part("checksum")).toContainText("checksum: CRC-16/MODBUS, type: u16le");
});

const OLD = "{source: a, request: {bytes: A5 01 00}}";
const places = {
  "no examples": [`${GET}\n  # The next.\n  put: {match: {code: 2}}\n`, 1],
  "an empty key": [`${GET}    examples:\n`, 1],
  "a list in lines": [`${GET}    examples:\n    - ${OLD}  # old\n\nerrors: {no: {match: {code: 9}}}`, 2],
  "a list in brackets": [`${GET}    examples: [${OLD}]\n`, 2],
  "a command in braces": ["commands:\n  get: {match: {code: 1}, reply: [power: u8]}", 1],
} as const;
for (const [place, [commands, examples]] of Object.entries(places)) {
  test(`a frame becomes an example: ${place}`, async ({ bench }) => {
    await bench.paste("definition", DEMO + commands);
    await bench.paste("capture", EXCHANGE);
    await bench.button("Add as example").click();
    await expect(bench.part("verdict")).toContainText(new RegExp(`✓.* ${examples} examples? passed`));
    expect(await bench.yaml()).toContain("reply: {bytes: A5 01 01 14, fields: {power: 20}}");
  });
}

test("an event's text is quoted in its example, and a lone reply asks for its request", async ({ bench }) => {
  await bench.paste("definition", `${DEMO}${GET}events:\n  said:\n    match: {code: 2}\n    fields: [words: text]\n`);
  await bench.paste("capture", "< A5 02 05 22 3A 20 7F 7D\n< A5 01 01 14");
  await bench.button("Add as example").click();
  await expect(bench.part("verdict")).toContainText("1 example passed");
  expect(await bench.yaml()).toContain(String.raw`fields: {words: "\": \u007F}"}`);
  await bench.frames().nth(1).click();
  await bench.button("Add as example").click();
  await expect(bench.page.getByRole("alert")).toContainText("begins with its request");
});

test("downloads are what the command generates, and the crate passes its tests", async ({ bench }, info) => {
  const [acme, out] = [`${ROOT}/examples/acme.yaml`, info.outputPath()];
  await bench.drop("acme.yaml", readFileSync(acme));
  await expect(bench.definition()).toContainText("name: acme");
  expect(await bench.yaml()).toBe(readFileSync(acme, "utf8"));
  for (const [button, kind] of [
    ["Page", "docs"],
    ["Dissector", "wireshark"],
  ]) {
    const { name, bytes } = await bench.download(button);
    execFileSync(TAGWIRE, ["generate", acme, "--as", kind, "--out", out]);
    expect(bytes.toString()).toBe(readFileSync(`${out}/${name}`, "utf8"));
  }

  const zip = await bench.download("Crate");
  expect(zip.name).toBe("tagwire-acme.zip");
  const folder = mkdtempSync(`${tmpdir()}/tagwire-`);
  for (const [path, content] of Object.entries(unzipSync(zip.bytes))) {
    mkdirSync(dirname(`${folder}/${path}`), { recursive: true });
    writeFileSync(`${folder}/${path}`, content);
  }
  const tested = execFileSync("cargo", ["test", "--quiet", "--lib"], { cwd: `${folder}/tagwire-acme` });
  rmSync(folder, { recursive: true });
  expect(tested.toString()).toContain("2 passed");
});

test("a definition with mistakes gives no crate, and a file that is not UTF-8 is refused", async ({ bench }) => {
  await bench.paste("definition", `${DEMO}comands: {}`);
  await bench.button("Crate").click();
  await expect(bench.page.getByRole("alert")).toContainText("the definition has mistakes");
  await bench.drop("old.yaml", Buffer.from(`${DEMO}doc: 20 \xb0C`, "latin1"));
  await expect(bench.page.getByRole("alert")).toContainText("old.yaml is not UTF-8");
});

test("work survives a reload, and editing another model replaces none", async ({ bench }) => {
  await bench.paste("definition", DEMO + GET);
  await bench.model().selectOption("m100");
  await bench.definition().pressSequentially("# mine\n");
  await bench.capture().fill(EXCHANGE);
  await bench.open();
  await expect(bench.definition()).toContainText("# mine");
  await bench.model().selectOption({ label: "demo (yours)" });
  await expect(bench.frames().nth(1)).toContainText("get power=20");

  await bench.button("Delete").click();
  await bench.page.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
  await expect(bench.model()).toHaveValue("mm");
  await bench.open();
  await expect(bench.model().getByRole("option", { name: "yours" })).toHaveText(["m100 (yours)"]);
});

test("a full store is told, and the work goes on", async ({ bench }) => {
  await bench.page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await bench.paste("definition", DEMO + GET);
  await expect(bench.page.getByRole("alert")).toContainText("can't keep your work");
  await expect(bench.part("verdict")).toContainText("1 command");
});

test("a check that never ends is given up for the next edit", async ({ bench }) => {
  await bench.page.evaluate(() => {
    const post = MessagePort.prototype.postMessage;
    MessagePort.prototype.postMessage = function (message, ...rest) {
      if (JSON.stringify(message).includes("name: my_reader")) document.title = "stuck";
      else post.call(this, message, ...rest);
    };
  });
  await bench.button("New").click();
  await expect(bench.page).toHaveTitle("stuck");
  await expect(bench.part("working")).toHaveText("Working…");
  await bench.paste("definition", DEMO + GET);
  await expect(bench.part("verdict")).toContainText("1 command,");
});

test("an example has all items of its exchange, and is added only once", async ({ bench }) => {
  await bench.paste("definition", `${DEMO}commands:\n  scan:\n    match: {code: 1}\n    item: [id: u8]\n`);
  await bench.paste("capture", "> A5 01 00\n< A5 01 01 07\n< A5 01 01 08\n< A5 01 00\n> A5 01 00\n< A5 01 01 09");
  await bench.frames().nth(2).click();
  await bench.button("Add as example").click();
  await expect(bench.part("verdict")).toContainText("1 example passed");
  expect(await bench.yaml()).toContain(
    "items: [{bytes: A5 01 01 07, fields: {id: 7}}, {bytes: A5 01 01 08, fields: {id: 8}}]",
  );
  await bench.settled();
  await bench.button("Add as example").click();
  await expect(bench.page.getByRole("alert")).toContainText("already");
});

test("a definition can be typed, and its edits undone after a look at another", async ({ bench }) => {
  await bench.paste("definition", DEMO);
  await bench.page.keyboard.type("commands:\nget:\nmatch: {code: 1}\nreply:\n- power: u8\n- gain:\ntype: u8\n");
  await bench.page.keyboard.press("Shift+Tab");
  await bench.page.keyboard.press("Shift+Tab");
  await bench.page.keyboard.type("- band: u8");
  await bench.page.keyboard.press("Escape");
  await bench.page.keyboard.press("Tab");
  await expect(bench.definition()).not.toBeFocused();
  const typed = `${DEMO}${GET}      - gain:\n          type: u8\n      - band: u8`;
  expect(await bench.yaml()).toBe(typed);

  await bench.model().selectOption("mm");
  await bench.model().selectOption({ label: "demo (yours)" });
  await bench.definition().press("ControlOrMeta+z");
  expect(await bench.yaml()).not.toContain("band");
});

test("the list of mistakes does not cover the cursor, and leads to a line that Tab indents", async ({ bench }) => {
  await bench.definition().press("ControlOrMeta+End");
  await bench.page.keyboard.type("prob: 1");
  await expect(bench.part("mistakes")).toContainText("prob");
  await expect(bench.definition().getByText("prob", { exact: true }).last()).toBeInViewport({ ratio: 0.9 });
  await bench.part("mistakes").getByRole("button").click();
  await bench.page.keyboard.press("Tab");
  expect(await bench.yaml()).toMatch(/\n {2}prob: 1$/);
});
