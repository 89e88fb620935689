// What needs action: shortages with their causes, broken limits, bottlenecks and warnings.

import { card, el, folded } from "./dom.js";
import { groupBy, shortagesOf } from "./figures.js";
import { shortagesView } from "./shortages.js";
import { PagedTable } from "./tables.js";
import { spans } from "./words.js";

export function attentionViews(answer) {
  const breaches = answer.violations.filter((violation) => violation.code !== "demand_shortage");
  return [
    breaches.length > 0 && card("What the plant cannot do", null, findingList(breaches)),
    shortagesOf(answer).length > 0 && shortagesView(answer),
    answer.bottlenecks.length > 0 && bottlenecks(answer),
    answer.warnings.length > 0 && card("Warnings", null, findingList(answer.warnings)),
  ].filter(Boolean);
}

/** One line for each kind of finding; the others of its kind are folded under it. */
export function findingList(findings) {
  const kinds = [...groupBy(findings, (finding) => finding.code).values()];
  return el(
    "ul",
    { class: "findings" },
    kinds.map(([first, ...others]) => el("li", {}, first.message, more(others))),
  );
}

function more(findings) {
  const columns = [{ title: "Message", cell: (finding) => el("div", { class: "prose" }, finding.message) }];
  const list = () => new PagedTable("Messages", columns, findings, 10).element;
  return findings.length > 0 && folded(`${findings.length} more of this kind`, list);
}

function bottlenecks(answer) {
  const columns = [
    { title: "At its limit", cell: (row) => row.id },
    { title: "Limit", cell: (row) => (row.type === "storage" ? "Space" : "Hours, with overtime") },
    { title: "Periods", numeric: true, cell: (row) => `${row.periods.length} of ${answer.periods.length}` },
    { title: "When", cell: (row) => el("div", { class: "prose" }, spans(row.periods, answer.periods)) },
  ];
  return card(
    "Bottlenecks",
    null,
    new PagedTable("Bottlenecks by period", columns, answer.bottlenecks, 6).element,
  );
}
