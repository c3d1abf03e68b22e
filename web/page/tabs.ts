// The two tabs of the left half.

import { byId } from "./dom";

const TABS = ["write", "talk"] as const;

export type Tab = (typeof TABS)[number];

export class Tabs {
  current: Tab = "write";

  constructor(private readonly onChange: () => void) {
    for (const tab of TABS) {
      byId(`${tab}-tab`).onclick = () => this.show(tab);
      byId(`${tab}-tab`).onkeydown = ({ key }) => {
        if (key !== "ArrowLeft" && key !== "ArrowRight") return;
        this.show(tab === "write" ? "talk" : "write");
        byId(`${this.current}-tab`).focus();
      };
    }
  }

  show(wanted: Tab): void {
    this.current = wanted;
    for (const tab of TABS) {
      byId(tab).hidden = tab !== wanted;
      Object.assign(byId(`${tab}-tab`), { ariaSelected: `${tab === wanted}`, tabIndex: tab === wanted ? 0 : -1 });
    }
    this.onChange();
  }
}
