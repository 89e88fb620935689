// Shows why something was refused, and where.

import { button, el, fill } from "../view/dom.js";
import { count } from "../view/words.js";

const box = document.getElementById("faults");

/** `locate(steps, fault)` gives its `place` in words, a `link` { name, focus } to where it is put right, or both. */
export function showFaults(faults, locate, retry) {
  clearFaults();
  const line = (fault) => {
    const steps = fault.path
      .split("/")
      .slice(1)
      .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
    const { place, link } = steps.length > 0 ? locate(steps, fault) : {};
    return el(
      "li",
      {},
      place && [el("code", {}, place), " "],
      fault.message,
      link && [" ", button(link.name, link.focus, { class: "link" })],
    );
  };
  const title =
    faults.length > 1 ? `${count(faults.length, "thing")} to put right` : "One thing to put right";
  fill(
    box,
    el("header", {}, el("h2", {}, title), retry && button("Try again", retry)),
    el("ul", { class: "findings", tabindex: 0 }, faults.map(line)),
  );
  box.hidden = false;
  if (!document.activeElement.closest(".grid")) box.scrollIntoView({ block: "nearest" });
}

export function clearFaults() {
  box.hidden = true;
  for (const marked of document.querySelectorAll(".faulty")) marked.classList.remove("faulty");
  for (const marked of document.querySelectorAll(":is(.controls, .terms) [aria-invalid]"))
    marked.removeAttribute("aria-invalid");
}
