// The licences of the libraries in the page, which ask to travel with every copy.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

import { filesIn } from "./files";

interface Library {
  name: string;
  version: string;
  license: string;
  folder: string;
}

function cargo(words: string): string {
  return execFileSync("cargo", [...words.split(" "), "--locked", "--quiet"], { encoding: "utf8", maxBuffer: Infinity });
}

function crates(): Library[] {
  const target = "wasm32-unknown-unknown";
  const linked = cargo(`tree --package tagwire-web --target ${target} --edges normal,no-proc-macro --prefix none`);
  const { packages } = JSON.parse(cargo(`metadata --format-version 1 --filter-platform ${target}`)) as {
    packages: (Library & { manifest_path: string; source: string | null })[];
  };
  return packages
    .filter(({ name, version, source }) => source !== null && linked.includes(`\n${name} v${version}`))
    .map((own) => ({ ...own, folder: dirname(own.manifest_path) }));
}

function modules(): Library[] {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8")) as {
    packages: Record<string, Library & { dev?: true }>;
  };
  return Object.entries(packages)
    .filter(([folder, { dev }]) => folder !== "" && !dev)
    .map(([folder, own]) => ({ ...own, name: folder.replace(/.*node_modules\//, ""), folder }));
}

function texts({ folder }: Library): string[] {
  const files = filesIn(folder)
    .filter((file) => /^(licen[cs]e|notice)/i.test(file))
    .sort();
  // Whoever offers both lets us choose, and MIT's is the short one.
  const hasMit = files.some((file) => /MIT(\.\w+)?$/.test(file));
  return files
    .filter((file) => !(hasMit && /apache/i.test(file)))
    .map((file) => readFileSync(join(folder, file), "utf8").trim());
}

/** A page of Markdown, in which each text stands once, below the libraries that have it. */
export function licences(): string {
  const users = new Map<string, string[]>();
  for (const library of [...crates(), ...modules()]) {
    const text = texts(library).join("\n\n") || `Licensed under ${library.license}.`;
    users.set(text, [...(users.get(text) ?? []), `${library.name} ${library.version}`]);
  }
  const sections = [...users].map(([text, names]) => `## ${names.join(", ")}\n\n${text.replace(/^/gm, "    ")}`);
  const own = "tagwire is under MIT or Apache-2.0, as you choose. This page also carries these libraries.";
  return ["# Licences", own, ...sections].join("\n\n");
}
