// How the page tells of a failure, and asks before what can't be undone.

import { byId, prose, within } from "./dom";

export function messageOf(failure: unknown): string {
  return failure instanceof Error ? failure.message : String(failure);
}

/** Fills a notice that has a button to close it. */
export function showNotice(id: string, ...content: (Node | string)[]): void {
  const notice = byId(id);
  within(notice, "div", HTMLElement).replaceChildren(...content);
  within(notice, ":scope > button", HTMLElement).onclick = () => (notice.hidden = true);
  notice.hidden = false;
}

export function tellFailure(failure: unknown): void {
  showNotice("alert", ...prose(messageOf(failure)));
}

export function onClick(id: string, action: () => unknown): void {
  byId(id).addEventListener("click", () => {
    byId("alert").hidden = true;
    (async () => await action())().catch(tellFailure);
  });
}

export function agrees(question: string, action: string): Promise<boolean> {
  const dialog = byId("question", HTMLDialogElement);
  const [cancel, agree] = [within(dialog, "[autofocus]", HTMLElement), within(dialog, ".danger", HTMLElement)];
  byId("question-text").replaceChildren(...prose(question));
  agree.textContent = action;
  agree.onclick = () => dialog.close("yes");
  cancel.onclick = () => dialog.close();
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}
