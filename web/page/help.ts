// Pages of the manual, laid over the right half, so that the definition stays in sight.

import { byId, element, within } from "./dom";
import { onClick } from "./notices";

export function setUpHelp(): void {
  const [help, opener] = [byId("help"), byId("help-open")];
  const article = within(help, "article", HTMLElement);
  const show = (isOpen: boolean): void => {
    if (article.childElementCount === 0) {
      article.append(within(help, "template", HTMLTemplateElement).content);
      const links = [...article.querySelectorAll("h2")].map((own) =>
        element("a", { href: `#${own.id}` }, own.textContent),
      );
      within(help, "nav .bar", HTMLElement).append(...links);
    }
    help.hidden = !isOpen;
    opener.ariaExpanded = `${isOpen}`;
    [...byId("decode").children].forEach((own) => own.toggleAttribute("inert", isOpen && own !== help));
    (isOpen ? article : opener).focus();
  };
  onClick("help-open", () => show(help.hidden !== false));
  within(help, "nav button", HTMLElement).onclick = () => show(false);
  addEventListener("keydown", ({ key, defaultPrevented }) => {
    if (key === "Escape" && !defaultPrevented && !help.hidden) show(false);
  });
}
