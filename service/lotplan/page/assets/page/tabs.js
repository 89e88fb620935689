// The views: the plant, demand, plan and comparison. A tab is there only while it has content.

import { fill } from "../view/dom.js";

const NAMES = ["plant", "demand", "plan", "comparison"];
const tab = (name) => document.getElementById(`${name}-tab`);
const panel = (name) => document.getElementById(`${name}-panel`);
const outdated = new Set();

for (const name of NAMES) {
  tab(name).addEventListener("click", () => openTab(name));
  tab(name).addEventListener("keydown", ({ key }) => {
    const there = NAMES.filter((other) => !tab(other).hidden);
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step) openTab(there.at((there.indexOf(name) + step) % there.length)).focus();
  });
}

export function openTab(chosen) {
  for (const name of NAMES) {
    tab(name).hidden = !panel(name).hasChildNodes();
    tab(name).setAttribute("aria-selected", name === chosen);
    tab(name).tabIndex = name === chosen ? 0 : -1;
    panel(name).hidden = name !== chosen;
  }
  document.getElementById("tabs").hidden = !chosen;
  document.getElementById("welcome").hidden = Boolean(chosen);
  document.getElementById("stale").hidden = !outdated.has(chosen);
  return tab(chosen);
}

export function showTab(name, content, isOutdated = false) {
  fill(panel(name), content);
  if (isOutdated) outdated.add(name);
  else outdated.delete(name);
  return openTab(name);
}

export function outdateResults() {
  outdated.add("plan").add("comparison");
}

export function clearTabs() {
  for (const name of NAMES) fill(panel(name));
  openTab(null);
}
