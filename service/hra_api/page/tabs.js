import { byId, rove } from "./dom.js";

const tabs = [...byId("tabs").children];
const panelOf = (tab) => tab.getAttribute("aria-controls");

export function selectTab(panel) {
  for (const tab of tabs) {
    const isSelected = panelOf(tab) === panel;
    tab.setAttribute("aria-selected", isSelected);
    tab.tabIndex = isSelected ? 0 : -1;
    byId(panelOf(tab)).hidden = !isSelected;
  }
}

rove(tabs, (tab) => selectTab(panelOf(tab)));
for (const tab of tabs) tab.addEventListener("click", () => selectTab(panelOf(tab)));
selectTab("read");
