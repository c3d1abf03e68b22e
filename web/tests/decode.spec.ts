import { expect } from "@playwright/test";

import { bytes, DEMO, EPC, INVENTORY, TAG, test } from "./workbench";

// Published frames of an M100 module: its power is 0x0A28 hundredths of a dBm.
const M100 = "> BB 00 B7 00 00 B7 7E\n< BB 01 B7 00 02 0A 28 EC 7E";

test("it opens on a working example", async ({ bench }) => {
  await expect(bench.capture()).toBeVisible();
  await expect(bench.definition()).toContainText("name: mm");
  await expect(bench.part("tally")).toHaveText("2 requests, 2 replies, 1 item, no noise");
  await expect(bench.part("spans")).toContainText(EPC);
});

test("a new capture is detected, until the user chooses a model", async ({ bench }) => {
  await bench.capture().fill(M100);
  await expect(bench.model()).toHaveValue("m100");
  await expect(bench.frames().nth(1)).toContainText("get_power power=26.00 dBm");

  await bench.model().selectOption("r2000");
  await bench.paste("capture", `> ${INVENTORY}\n< ${TAG}`);
  await expect(bench.model()).toHaveValue("r2000");
  await expect(bench.part("hints")).toContainText("mm explains 100% of this capture");

  await bench.page.getByLabel("Detect").check();
  await expect(bench.model()).toHaveValue("mm");
});

test("a field and its bytes light each other", async ({ bench }) => {
  await bench.part("spans").getByText("tag.pc").hover();
  await expect(bench.page.locator("#hex .byte.lit")).toHaveText(["30", "00"]);
  await bench.part("hex").getByText("C9").hover();
  await expect(bench.page.locator("#spans .lit")).toHaveText(["rssi -55 dBm"]);
});

test("noise and a bad checksum stand out, and are found", async ({ bench }) => {
  await bench.paste("capture", `> ${INVENTORY}\n< ${TAG}\n< ${TAG.replace(/83$/, "84")}\n< ${TAG}`);
  await expect(bench.frames().nth(2)).toHaveClass("noise");
  await bench.button("Next of 1 problem").click();
  await expect(bench.part("detail-remark")).toHaveText("checksum 84, expected 83");
  await bench.button("line 3").click();
  await bench.page.keyboard.insertText(`< ${TAG}`);
  await expect(bench.part("tally")).toHaveText("1 request, 3 items, no noise");
});

const log = `TX: ${INVENTORY}\r\nRX: ${TAG}\r\n`;
const files = {
  "raw bytes": bytes(INVENTORY + TAG),
  "a log in UTF-16": Buffer.from(`\ufeff${log}`, "utf16le"),
  // The Chinese for "send" and "receive".
  "a log in GBK": Buffer.from(`\xb7\xa2\xcb\xcd: ${INVENTORY}\n\xbd\xd3\xca\xd5: ${TAG}\n`, "latin1"),
};
for (const [form, content] of Object.entries(files)) {
  test(`a dropped file is decoded, also after a reload: ${form}`, async ({ bench }) => {
    await bench.drop("capture.dat", content);
    await expect(bench.part("tally")).toHaveText("1 request, 1 item, no noise");
    await bench.open();
    await expect(bench.part("tally")).toHaveText("1 request, 1 item, no noise");
  });
}

test("a file of text frames keeps its line ends", async ({ bench }) => {
  const frames =
    'frames:\n  max: 64\n  both: [start: {const: "3A"}, code: u8, payload: message, end: {const: "0D 0A"}]\n';
  await bench.paste(
    "definition",
    `format: 1\nname: lines\n${frames}events:\n  card: {match: {code: 0x43}, fields: [id: text]}`,
  );
  await bench.page.getByLabel("Format").selectOption("raw");
  await bench.drop("cards.txt", Buffer.from(":Cabc\r\n:Cdef\r\n"));
  await expect(bench.part("tally")).toHaveText("2 events, no noise");
});

test("a capture that can't be read says where, and keeps what came before", async ({ bench }) => {
  await bench.paste("capture", `> ${INVENTORY}\n< CC FF FF 20 02 1G 00 30 00 E2`);
  await expect(bench.frames().first()).toContainText("request inventory");
  await expect(bench.part("decode")).toContainText("line 2");
});

test("a line that is skipped is noted", async ({ bench }) => {
  await bench.paste("capture", `The manual says:\n> ${INVENTORY}`);
  await bench.part("notes").click();
  await expect(bench.part("notes").getByRole("listitem")).toHaveText([/^line 1: skipped/]);
});

test("a setting and the request can be stated", async ({ bench }) => {
  const scan =
    "scan: {match: {code: 1}, request: [size: u8], reply: [id: {type: bytes, size: request.size}, rssi: {type: i8, if: settings.has_rssi}]}";
  await bench.paste("definition", `${DEMO}settings: {has_rssi: bool}\ncommands:\n  ${scan}`);
  await bench.paste("capture", "< A5 01 03 12 34 C4");
  await expect(bench.frames()).toContainText(["Reply to"]);
  await bench.page.getByLabel("Reply to").fill("scan size=2");
  await expect(bench.frames()).toContainText(["state it with has_rssi: VALUE"]);
  await bench.page.getByLabel("has_rssi").selectOption("true");
  await expect(bench.frames()).toContainText(["scan id=1234 rssi=-60"]);
});

test("all of a 10 MB capture is listed, and only what is in sight is drawn", async ({ bench }) => {
  const round = bytes(INVENTORY + TAG + TAG + TAG + "CC FF FF 20 02 03 00 27 27 C3");
  const rounds = Math.ceil(10_000_000 / round.length);
  await bench.drop("large.bin", Buffer.concat([...Array(rounds).fill(round), bytes("7C FF FF 50 00 00 36")]));
  await expect(bench.part("tally")).toHaveText(
    `${rounds + 1} requests, ${rounds} replies, ${3 * rounds} items, no noise`,
  );
  await bench.part("frames").press("End");
  await expect(bench.frames().last()).toContainText("get_power");
  await expect(bench.frames().last()).toBeInViewport();
  expect(await bench.frames().count()).toBeLessThan(100);
});
