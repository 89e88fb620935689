// Late demand by item, the gravest first, with what holds it back; and where hours are missing.

import { card, el, note } from "./dom.js";
import { groupBy, labelOf, lateItems, lookUp } from "./figures.js";
import { itemLink } from "./items.js";
import { foldedMessages, numberColumn, PagedTable, prose, textColumn } from "./tables.js";
import { count, quantity, spans } from "./words.js";

export function missingHoursView(answer) {
  const rows = answer.hours_to_add;
  if (!rows.length) return null;
  const columns = [
    textColumn("Work centre", (row) => labelOf(answer, "resources", row.id)),
    numberColumn("Hours to add", (row) => row.hours),
    numberColumn("Proven to be missing", (row) => row.proven_hours || null),
    { title: "When", cell: (row) => [...new Set([row.first, row.last])].join(" to ") },
  ];
  return card(
    "Where to add hours",
    null,
    new PagedTable("Hours to add", columns, rows, 10).element,
    rows.length > 1 && note("One of them may stand idle in this plan, while its work waits for another."),
  );
}

export function latenessView(answer) {
  const shortages = groupBy(
    answer.violations.filter(({ code }) => code === "demand_shortage"),
    ({ id }) => id,
  );
  const rows = lateItems(answer).map((entry) => ({
    ...entry,
    late: lookUp(answer.late, entry.id),
    shortages: shortages.get(entry.id) ?? [],
  }));
  const name = (row) => labelOf(answer, "items", row.id);
  const columns = [
    textColumn("Item", name, (row) => itemLink(answer, row.id)),
    numberColumn("At worst", (row) => row.amount),
    numberColumn("At the end", (row) => row.late.at(-1)),
    {
      title: "When, and why",
      cell: (row) => describe(answer, row),
      sortBy: (row) => row.late.findIndex(Boolean),
    },
  ];
  const list = new PagedTable("Late demand by item", columns, rows, 5);
  const { lateness, lateness_bound: bound } = answer.solver ?? {};
  return card(
    "Late demand",
    [note(count(rows.length, "item")), list.search("Find a late item", name)],
    bound > 0 &&
      note(
        `The shortages add up to ${quantity(lateness)}, in weighted units and periods. ` +
          `Of that, ${bound < lateness ? quantity(bound) : "all"} is proven unavoidable.`,
      ),
    el("div", { class: "wrapped reasons" }, list.element),
  );
}

function describe({ periods }, { message, shortages, late }) {
  return prose(
    el(
      "p",
      {},
      `Late in ${spans(periods, (_, t) => late[t] > 0)}.`,
      !shortages.length && " Customers wait, at its backlog cost.",
    ),
    note(message),
    shortages.length > 1 && foldedMessages("By period", shortages),
  );
}
