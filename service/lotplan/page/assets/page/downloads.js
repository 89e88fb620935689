// Files for the planner to keep.

import { button, el } from "../view/dom.js";
import { planFile, plantFile } from "./api.js";

const XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

export function planDownloads(request, answer, attempt) {
  const file = (mediaType) => () => planFile(request, answer.orders, mediaType);
  return [
    download("Download CSV", "plan.csv", file("text/csv"), attempt),
    download("Download xlsx", "plan.xlsx", file(XLSX), attempt),
  ];
}

/** The plant with everything that was read and edited, as one file to drop in again. */
export function requestDownloads(currentRequest, attempt) {
  const json = () => new Blob([JSON.stringify(currentRequest(), null, 1)], { type: "application/json" });
  return [
    button("Save plant and demand", () => save("request.json", json())),
    download("Save as a workbook", "plant.xlsx", () => plantFile(currentRequest(), XLSX), attempt),
  ];
}

function download(label, name, fetchFile, attempt) {
  const control = button(label, async () => {
    if (control.ariaBusy) return;
    control.ariaBusy = "true";
    control.textContent = "Preparing…";
    await attempt(async () => save(name, await fetchFile()));
    control.ariaBusy = null;
    control.textContent = label;
  });
  return control;
}

function save(name, blob) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
