import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";

import { expect } from "@playwright/test";

import { DEMO, PAGE, test } from "./workbench";

test("it has less than 1.5 MB compressed", () => {
  expect(gzipSync(readFileSync(PAGE)).length).toBeLessThan(1_500_000);
});

test("it works from a server too, and can't reach even that", async ({ page }) => {
  const asked: unknown[] = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    response.setHeader("content-type", "text/html").end(readFileSync(PAGE));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  await expect(page.locator("#tally")).toContainText("no noise");
  await expect(page.evaluate(() => fetch("/more"))).rejects.toThrow();
  expect(asked).toEqual(["/"]);
  server.close().closeAllConnections();
});

test("text from a definition, a capture or a reader stays text", async ({ bench }) => {
  const markup = "<img src=x><b>`<i>`";
  const frame = Buffer.from([0xa5, 1, markup.length, ...Buffer.from(markup)])
    .toString("hex")
    .replace(/../g, "$& ");
  const example = `{source: a, request: {bytes: A5 01 01 00}, reply: {bytes: ${frame}, fields: {words: "${markup}"}}}`;
  const get = `{doc: "${markup}", match: {code: 1}, request: [n: {type: u8, default: 0, doc: "${markup}"}], reply: [words: text], examples: [${example}]}`;
  const noElements = () => expect(bench.page.locator("main img:not([class^=cm-]), main b, main i")).toHaveCount(0);
  await bench.paste("definition", `${DEMO}"${markup}": 1`);
  await expect(bench.part("mistakes")).toContainText("<img src=x><b>");
  await noElements();
  await bench.paste("definition", `${DEMO}commands: {get: ${get}}`);
  await bench.paste("capture", `> A5 01 01 00\n< ${frame}`);
  await bench.frames().nth(1).click();
  await expect(bench.part("spans")).toContainText(markup);
  await noElements();
  await bench.page.getByRole("tab", { name: "Talk" }).click();
  await bench.button("Connect to the simulator").click();
  await bench.button("Send").click();
  await expect(bench.part("answer")).toContainText(markup);
  await expect(bench.part("command-doc")).toContainText("<img src=x><b>");
  await noElements();
});

test("the keyboard alone gets past both editors, to a field's bytes, and to the simulator", async ({ bench }) => {
  const { keyboard } = bench.page;
  const tabTo = async (selector: string, key = "Tab") => {
    for (let left = 40; (await bench.page.locator(`${selector}:focus`).count()) === 0; left--) {
      expect(left, selector).toBeGreaterThan(0);
      await keyboard.press(key);
    }
  };
  await tabTo("#frames");
  await keyboard.press("ArrowDown");
  await expect(bench.part("detail-title")).toHaveText("reply inventory");
  await tabTo("#spans li");
  await keyboard.press("ArrowDown");
  await expect(bench.page.locator("#hex .byte.lit")).toHaveText(["FF", "FF"]);
  await tabTo("#write-tab", "Shift+Tab");
  await keyboard.press("ArrowRight");
  await tabTo("#connect-simulator");
  await keyboard.press("Enter");
  await expect(bench.part("tag-count")).toHaveText("3 tags");
});

test("Help has the language, and each of its links leads somewhere", async ({ bench }) => {
  await bench.button("Help").click();
  await bench.page
    .getByRole("navigation")
    .getByRole("link", { name: /language/ })
    .click();
  await expect(bench.page.getByRole("heading", { name: "The definition language" })).toBeInViewport();
  const dead = await bench
    .part("help")
    .getByRole("link")
    .evaluateAll((all) => all.map((own) => own.hash).filter((hash) => !document.querySelector(hash)));
  expect(dead).toEqual([]);
  await bench.page.keyboard.press("Escape");
  await expect(bench.part("help")).toBeHidden();
});

test("Help has the licences of the libraries in the page", async ({ bench }) => {
  await bench.button("Help").click();
  await bench.page.getByRole("navigation").getByRole("link", { name: "Licences" }).click();
  const text = (name: RegExp) => bench.part("help").locator("h3", { hasText: name }).locator("+ pre");
  await expect(text(/@codemirror\/view /)).toContainText("Marijn Haverbeke");
  await expect(text(/\bnom /)).toContainText("Geoffroy Couprie");
  await expect(text(/\bencoding_rs /)).toContainText("WHATWG");
  await expect(text(/\bcomlink /)).toContainText("Apache License");
});
