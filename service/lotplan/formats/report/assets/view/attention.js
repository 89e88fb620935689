// What needs action: shortages with their causes, broken limits, bottlenecks and warnings.

import { card, el, folded, note } from "./dom.js";
import { groupBy, lookUp, shortagesOf } from "./figures.js";
import { PagedTable } from "./tables.js";
import { count, quantity, spans, withUnit } from "./words.js";

export function attentionViews(answer) {
  const breaches = answer.violations.filter((violation) => violation.code !== "demand_shortage");
  return [
    breaches.length > 0 && card("What the plant cannot do", null, findingList(breaches)),
    shortagesOf(answer).length > 0 && shortages(answer),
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
    kinds.map(([first, ...others]) => el("li", {}, first.message, more(others, "of this kind"))),
  );
}

function more(findings, which) {
  const columns = [{ title: "Message", cell: (finding) => el("div", { class: "prose" }, finding.message) }];
  const list = () => new PagedTable("Messages", columns, findings, 10).element;
  return findings.length > 0 && folded(`${findings.length} more ${which}`, list);
}

function shortages(answer) {
  const rows = [...groupBy(shortagesOf(answer), (shortage) => shortage.id)].map(([item, all]) => ({
    item,
    all,
    worst: all.reduce((worst, shortage) => (shortage.amount > worst.amount ? shortage : worst)),
    atEnd: all.find((shortage) => shortage.period === answer.periods.at(-1))?.amount ?? 0,
  }));
  const describe = ({ item, all, worst, atEnd }) => {
    const amount = (value) => withUnit(quantity(value), lookUp(answer.units, item));
    const when = spans(
      all.map(({ period }) => period),
      answer.periods,
    );
    return el(
      "div",
      { class: "prose" },
      el(
        "p",
        {},
        el("strong", {}, item),
        ` is late in ${when}: ${amount(worst.amount)} at worst, ${amount(atEnd)} at the end.`,
      ),
      el("p", { class: "cause" }, worst.message),
      more(
        all.filter((shortage) => shortage !== worst),
        "for other periods",
      ),
    );
  };
  const columns = [{ title: "What is late, and why", cell: describe }];
  rows.sort((a, b) => b.worst.amount - a.worst.amount);
  return card(
    "Shortages",
    note(count(rows.length, "item")),
    new PagedTable("Shortages by item", columns, rows, 5).element,
  );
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
