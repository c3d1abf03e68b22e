import { expect } from "@playwright/test";

import { test } from "./serial";
import { DEMO, type Workbench } from "./workbench";

const FIRST_TAG = "E20000000000000000000001";

async function simulate(bench: Workbench) {
  await bench.settled();
  await bench.page.getByRole("tab", { name: "Talk" }).click();
  await bench.button("Connect to the simulator").click();
}

async function send(bench: Workbench, command: string, fields: Record<string, string> = {}) {
  await bench.page.getByLabel("Command").selectOption(command);
  for (const [name, value] of Object.entries(fields)) await bench.page.getByLabel(name, { exact: true }).fill(value);
  await bench.button("Send").click();
}

test("without Web Serial it says so, and one click shows the simulator's tags and traffic", async ({ bench }) => {
  await bench.page.addInitScript(() => Reflect.deleteProperty(Navigator.prototype, "serial"));
  await bench.open();
  await simulate(bench);
  await expect(bench.part("no-serial")).toBeVisible();
  await expect(bench.part("tag-count")).toHaveText("3 tags");
  await expect(bench.part("tags").getByRole("row").first()).toContainText(new RegExp(`${FIRST_TAG}.*-\\d+ dBm`));
  await expect(bench.page.locator("#tags path").first()).toHaveAttribute("d", /L/);
  await expect(bench.frames().filter({ hasText: FIRST_TAG })).not.toHaveCount(0);

  await bench.button("Disconnect").click();
  await expect(bench.part("connected")).toHaveText("not connected");
  await expect(bench.part("tally")).toHaveText(/^(\d+) requests?, \1 repl\w+, \d+ items, no noise$/);
  const tally = await bench.part("tally").textContent();
  await bench.button("Use as the capture").click();
  await expect(bench.capture()).toBeVisible();
  await bench.settled();
  await expect(bench.part("tally")).toHaveText(tally ?? "");
});

test("every built-in model that reports tags does so in the simulator", async ({ bench }) => {
  const models = await bench.model().getByRole("option").allTextContents();
  expect(models).toContain("llrp");
  for (const model of models.filter((name) => name !== "uhf880")) {
    await bench.model().selectOption(model);
    await simulate(bench);
    await expect(bench.part("connected")).toHaveText(`${model}, simulated`);
    await expect(bench.part("tag-count"), model).toHaveText("3 tags");
    await bench.button("Disconnect").click();
    await expect(bench.part("connected")).toHaveText("not connected");
  }
});

test("a serial reader gets only what is asked, also in the midst of an inventory", async ({ bench, line }) => {
  await line.connect("m100");
  expect(line.options).toMatchObject({ baudRate: 115200, dataBits: 8, parity: "none", stopBits: 1 });
  await send(bench, "set_power", { power: "20dBm" });
  await expect(bench.part("answer")).toContainText("reply");
  // 0x07D0 hundredths of a dBm; the frame is a published one.
  expect(line.sent).toBe("BB00B6000207D08F7E");

  await bench.button("Read tags").click();
  await expect(bench.part("tags")).toContainText(FIRST_TAG);
  await send(bench, "get_power");
  await expect(bench.part("answer")).toContainText("power=20.00 dBm");
  await bench.button("Clear").click();
  await expect(bench.part("tags")).toContainText(FIRST_TAG);

  await bench.button("Disconnect").click();
  await expect(bench.part("connected")).toHaveText("not connected");
  expect(line.options).toBeUndefined();
});

test("disconnecting stops a reader that streams", async ({ bench, line }) => {
  await line.connect("llrp");
  await bench.button("Read tags").click();
  await expect(bench.part("tags")).toContainText(FIRST_TAG);
  line.sent = "";
  await bench.button("Disconnect").click();
  await expect(bench.part("connected")).toHaveText("not connected");
  // LLRP 1.0.1's DELETE_ROSPEC is message 21, of 14 bytes.
  expect(line.sent).toContain("04150000000E");
});

test("what can't be undone asks first, and a value outside the manual needs Force", async ({ bench, line }) => {
  await line.connect("mm");
  await send(bench, "set_power", { power: "99" });
  await expect(bench.part("answer")).toContainText("Force sends it anyway");
  await send(bench, "erase_settings");
  await expect(bench.page.getByRole("dialog")).toContainText("can't be undone");
  await bench.page.keyboard.press("Enter");
  await send(bench, "get_power");
  await expect(bench.part("answer")).toContainText("power=");
  expect(line.sent).toBe("7CFFFF50000036");

  await send(bench, "erase_settings");
  await bench.button("Send erase_settings").click();
  await expect(bench.part("answer")).toContainText("reply");
  await send(bench, "set_power", { power: "99" });
  await bench.page.getByLabel("Force").check();
  await bench.button("Send").click();
  // Its bytes add up to 0.
  await expect.poll(() => line.sent).toMatch(/7CFFFF51000163D1$/);
  await bench.page.getByLabel("Command").selectOption("get_power");
  await expect(bench.page.getByLabel("Force")).not.toBeChecked();
});

test("silence, a line error and a pulled plug are each told", async ({ bench, line }) => {
  await line.connect("mm");
  line.isMute = true;
  await bench.button("Read tags").click();
  await expect(bench.part("talk-warnings")).toContainText("no answer");
  line.isMute = false;
  await line.fail("FramingError");
  await expect(bench.part("talk-warnings")).toContainText("check the baud rate");
  await bench.button("Read tags").click();
  await expect(bench.part("tags")).toContainText(FIRST_TAG);

  await line.fail("NetworkError");
  await expect(bench.part("talk-warnings")).toContainText("the port is lost");
  await bench.button("Connect to a serial port…").click();
  await expect(bench.button("Disconnect")).toBeVisible();
  await send(bench, "get_power");
  await expect(bench.part("answer")).toContainText("power=");
});

test("a form has lists, choices and optional structs", async ({ bench }) => {
  const request = `
      - mode: {values: {slow: 0, fast: 1}}
      - target: {choice: {any: {const: FF}, one: u8}}
      - ports: {count: 2, fields: [power: u8, gain: {type: u8, default: 7}]}
      - extra: {optional: true, fields: [level: u8]}`;
  await bench.paste("definition", `${DEMO}commands:\n  set:\n    match: {code: 1}\n    request:${request}`);
  await simulate(bench);
  await bench.page.getByLabel("mode", { exact: true }).selectOption("fast");
  await bench.page.getByLabel("target").selectOption("any");
  for (const power of ["16", "17"]) {
    await bench.button("Add to ports").click();
    await bench.page.getByLabel("power").last().fill(power);
  }
  await expect(bench.part("preview")).toHaveText("> A5 01 06 01 FF 10 07 11 07");
  await bench.page.getByLabel("target").selectOption("one");
  await bench.page.getByLabel("one", { exact: true }).fill("3");
  await bench.part("fields").getByText("extra").click();
  await bench.page.getByLabel("level").fill("0x20");
  await expect(bench.part("preview")).toHaveText("> A5 01 07 01 03 10 07 11 07 20");
  await bench.page.getByLabel("mode", { exact: true }).selectOption("a number…");
  await bench.page.getByLabel("mode as a number").fill("9");
  await expect(bench.part("preview")).toHaveText("> A5 01 07 09 03 10 07 11 07 20");
});
