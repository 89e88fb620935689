// What needs action, the gravest first: broken limits, late customers and likely mistakes.

import { card, el, note } from "./dom.js";
import { groupBy, labelOf, lateItems } from "./figures.js";
import { latenessView, missingHoursView } from "./lateness.js";
import { promisesView } from "./promises.js";
import { foldedMessages, PagedTable, prose } from "./tables.js";
import { wasteView } from "./waste.js";
import { spans } from "./words.js";

export function attentionViews(answer) {
  return [
    levelView(answer, "cannot_run", "What the plant cannot do"),
    missingHoursView(answer),
    promisesView(answer),
    lateItems(answer).length > 0 && latenessView(answer),
    wasteView(answer),
    levelView(answer, "mistake", "Likely mistakes in the data"),
  ].filter(Boolean);
}

export function levelView(answer, level, title) {
  const entries = answer.attention.filter((entry) => entry.level === level);
  return entries.length > 0 && card(title, null, findingList(entries));
}

/** One line for each kind of finding; the others of its kind are folded under it. */
export function findingList(findings) {
  const kinds = [...groupBy(findings, (finding) => finding.code).values()];
  const line = ([{ message }, ...others]) =>
    el("li", {}, message, others.length > 0 && foldedMessages(`${others.length} more of this kind`, others));
  return el("ul", { class: "findings" }, kinds.map(line));
}

export function bottlenecksView(answer) {
  if (!answer.bottlenecks.length) return card("Bottlenecks", null, note("Nothing is at its limit."));
  const columns = [
    { title: "At its limit", cell: (row) => labelOf(answer, `${row.type}s`, row.id) },
    { title: "Limit", cell: (row) => (row.type === "storage" ? "Space" : "Hours") },
    { title: "Periods", numeric: true, cell: (row) => `${row.periods.length} of ${answer.periods.length}` },
    { title: "When", cell: (row) => prose(spans(answer.periods, (own) => row.periods.includes(own))) },
  ];
  const list = new PagedTable("Bottlenecks by period", columns, answer.bottlenecks, 6);
  return card("Bottlenecks", null, el("div", { class: "wrapped" }, list.element));
}
