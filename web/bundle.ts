// Puts the whole workbench into one HTML file. That works from a folder, where a page can fetch nothing.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";
import { Marked } from "marked";

import { filesIn } from "./files";
import { licences } from "./licences";

const SITE = "../target/web";
/** The pages of docs/ that Help shows. */
const HELP = ["workbench", "adding-a-reader", "language", "captures", "glossary"];

function bundled(entry: string): string {
  const options = { bundle: true, minify: true, write: false, format: "iife", target: "es2023" } as const;
  return buildSync({ entryPoints: [entry], ...options }).outputFiles[0]?.text ?? "";
}

/** The page's `carried` gets it back. */
function carry(name: string, value: unknown): string {
  return `<script type="application/json" id="carried-${name}">${JSON.stringify(value).replaceAll("<", "\\u003c")}</script>`;
}

/** The files of the runtime's package, by their paths. */
function runtime(): Record<string, string> {
  const folder = "build/runtime";
  const version = /^version = "(.*)"/m.exec(readFileSync("../Cargo.toml", "utf8"))?.[1] ?? "";
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  execFileSync("tar", ["-xf", `build/package/tagwire-runtime-${version}.crate`, "-C", folder, "--strip-components=1"]);
  const files = filesIn(folder).filter((file) => !/^\.|\.orig$/.test(basename(file)));
  return Object.fromEntries(files.map((file) => [file, readFileSync(join(folder, file), "utf8")]));
}

/** A link to anything that Help lacks becomes plain text. */
function helpPage(page: string, source = readFileSync(`../docs/${page}.md`, "utf8")): string {
  const markdown = new Marked({
    renderer: {
      heading({ tokens, depth, text }) {
        const anchor = text
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-");
        const id = `help-${page}-${depth === 1 ? "" : anchor}`;
        return `<h${depth + 1} id="${id}">${this.parser.parseInline(tokens)}</h${depth + 1}>`;
      },
      link({ href, tokens }) {
        const [file = "", anchor = ""] = href.split("#");
        const [target, text] = [file === "" ? page : file.replace(/\.md$/, ""), this.parser.parseInline(tokens)];
        return HELP.includes(target) ? `<a href="#help-${target}-${anchor}">${text}</a>` : text;
      },
      image: () => "",
    },
  });
  return markdown.parse(source, { async: false });
}

const script = bundled("page/main.ts");
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
];
const parts: Record<string, string> = {
  head: `<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}"><style>${bundled("page/style.css")}</style>`,
  help: HELP.map((page) => helpPage(page)).join("") + helpPage("licences", licences()),
  scripts: [
    carry("module", readFileSync("build/core.wasm.xz", "base64")),
    carry("worker", bundled("worker/main.ts")),
    carry("runtime", runtime()),
    carry("example", readFileSync("../examples/mm-capture.txt", "utf8")),
    `<script>${script}</script>`,
  ].join("\n"),
};
const page = readFileSync("page/index.html", "utf8").replace(/<!-- (\w+) -->/g, (_, name: string) => parts[name] ?? "");
mkdirSync(SITE, { recursive: true });
writeFileSync(`${SITE}/index.html`, page);
console.log(`target/web/index.html, ${Math.round(gzipSync(page).length / 1000)} KB compressed`);
