// Opens the workbench, and gives its buttons their work.

import type { Product } from "../worker/bench";
import { carried, withCore } from "./core";
import { byId, element, prose } from "./dom";
import { download, onDrop, pickFile, textOf } from "./files";
import { setUpHelp } from "./help";
import { agrees, messageOf, onClick, showNotice, tellFailure } from "./notices";
import { loadCapture } from "./store";
import { EXAMPLE_MODEL, Workbench } from "./workbench";

/** The core takes no larger definition. */
const LARGEST_DEFINITION = 4 << 20;

async function openDefinition(bench: Workbench, file: File): Promise<void> {
  if (file.size > LARGEST_DEFINITION) throw new Error(`${file.name} is larger than a definition can be, 4 MiB`);
  const yaml = await textOf(file);
  if (yaml === undefined) throw new Error(`${file.name} is not UTF-8; save it as UTF-8`);
  bench.choose(bench.library.keyOf(yaml) ?? bench.library.add(yaml));
  bench.tabs.show("write");
}

async function deleteDefinition(bench: Workbench): Promise<void> {
  if (!(await agrees(`Delete your definition \`${bench.library.name}\` from this browser?`, "Delete"))) return;
  bench.library.remove();
  bench.choose(EXAMPLE_MODEL);
}

async function generate({ definition, choices }: Workbench, product: Product): Promise<void> {
  const runtime = carried("runtime");
  download(await withCore(async (api) => (await new api.Bench()).generate(product, definition.text, choices, runtime)));
}

async function findChecksum({ capture }: Workbench): Promise<void> {
  showNotice("checksum", "Searching…");
  const search = withCore(async (api) =>
    (await new api.Bench()).findChecksum(new Blob([capture.content]), capture.reading),
  );
  const shown = await search.then(
    (found) => [
      ...prose(found.length > 1 ? "The two sides differ, so give `host` and `reader` a layout each." : ""),
      ...found.flatMap(({ yaml, notes }) => [
        element("pre", {}, yaml),
        ...notes.map((note) => element("p", {}, ...prose(note))),
      ]),
    ],
    (failure: unknown) => prose(messageOf(failure)),
  );
  showNotice("checksum", ...shown);
}

async function addExample({ list, definition, tabs }: Workbench): Promise<void> {
  const [{ frames, selected }, yaml] = [list.listing, definition.text];
  if (!frames || selected === undefined) return;
  const insertion = await frames.example(selected, yaml);
  if (definition.text !== yaml) throw new Error("the definition has changed meanwhile; try again");
  tabs.show("write");
  definition.insert(insertion);
}

async function main(): Promise<void> {
  setUpHelp();
  const [catalogue, capture] = await Promise.all([withCore((api) => api.catalogue()), loadCapture()]);
  const bench = new Workbench(catalogue);
  await bench.capture.show(capture ?? carried("example"));
  bench.changed();

  onClick("new", () => bench.choose(bench.library.add(catalogue.template)));
  onClick("open-definition", () => pickFile((file) => openDefinition(bench, file), ".yaml,.yml"));
  onClick("delete", () => deleteDefinition(bench));
  onClick("download-yaml", () => download(new File([bench.definition.text], `${bench.library.name}.yaml`)));
  for (const product of ["crate", "page", "dissector"] as const) {
    onClick(`download-${product}`, () => generate(bench, product));
  }
  onClick("open-capture", () => pickFile((file) => bench.capture.open(file)));
  onClick("find-checksum", () => findChecksum(bench));
  onClick("detail-line", () => bench.capture.showLine(Number(byId("detail-line", HTMLButtonElement).value)));
  onClick("add-example", () => addExample(bench));
  onClick("save-traffic", async () => download(new File([await bench.talk.trafficText()], "traffic.txt")));
  onClick("use-traffic", async () => {
    await bench.capture.open(await bench.talk.trafficText());
    bench.tabs.show("write");
  });
  onDrop(async (file, target) => {
    if (/\.ya?ml$/i.test(file.name) || byId("write").contains(target)) return openDefinition(bench, file);
    await bench.capture.open(file);
    bench.tabs.show("write");
  });
}

main().catch((failure: unknown) => tellFailure(`the workbench can't start: ${messageOf(failure)}`));
