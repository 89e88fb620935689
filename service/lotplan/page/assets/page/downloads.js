// Files for the planner to keep.

import { button, el } from "../view/dom.js";
import { planFile } from "./api.js";

const XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

export function planDownloads(request, answer, attempt) {
  const download = (extension, mediaType, label) => {
    const control = button(label, async () => {
      if (control.ariaBusy) return;
      control.ariaBusy = "true";
      control.textContent = "Preparing…";
      await attempt(async () => save(`plan.${extension}`, await planFile(request, answer.orders, mediaType)));
      control.ariaBusy = null;
      control.textContent = label;
    });
    return control;
  };
  return [download("csv", "text/csv", "Download CSV"), download("xlsx", XLSX, "Download xlsx")];
}

/** The plant with everything that was read and edited, as one file to drop in again. */
export function requestDownload(currentRequest) {
  const json = () => new Blob([JSON.stringify(currentRequest(), null, 1)], { type: "application/json" });
  return button("Save plant and demand", () => save("request.json", json()));
}

function save(name, blob) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
