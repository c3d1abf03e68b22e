// The controls for what the user states about a reader: its framing and its settings.

import type { Choices, Outline } from "../build/core";
import { byId } from "./dom";
import { labelled, valueControl } from "./fields";

export function noChoices(): Choices {
  return { framing: "", settings: {}, address: "" };
}

let shown = "";
let owner: Choices | undefined;

/** Drops the choices that the model lacks, and shows controls that change the others in place. */
export function showChoices({ framings, settings }: Outline, choices: Choices, onChange: () => void): void {
  if (!framings.slice(1).includes(choices.framing)) choices.framing = "";
  const stated = Object.entries(choices.settings).filter(([name]) => settings.some((own) => own.name === name));
  choices.settings = Object.fromEntries(stated);

  // Making them again would take the focus from the one that is being changed.
  const description = (): string => JSON.stringify([framings, settings, choices]);
  if (description() === shown && owner === choices) return;
  [shown, owner] = [description(), choices];

  const control = (
    field: Outline["settings"][number],
    blank: string,
    value: string,
    set: (value: string) => void,
  ): Node => {
    const input = valueControl(field, blank);
    input.value = value;
    input.oninput = () => {
      set(input.value.trim());
      shown = description();
      onChange();
    };
    return labelled(field.name, input);
  };
  const [usual = "", ...names] = framings;
  const framing = { name: "Framing", doc: "The frames of this kind of connection", facts: "", names };
  byId("choices").replaceChildren(
    ...(names.length > 0 ? [control(framing, usual, choices.framing, (value) => (choices.framing = value))] : []),
    ...settings.map((own) =>
      control(own, "not stated", choices.settings[own.name] ?? "", (value) => (choices.settings[own.name] = value)),
    ),
  );
}
