// What differs from the previous plan, and which orders under way are not due when they are needed.

import { card, el, note, select } from "./dom.js";
import { groupBy, sourceLabel } from "./figures.js";
import { itemLink } from "./items.js";
import { PagedTable } from "./tables.js";
import { money, percent, quantity, whole } from "./words.js";

const KINDS = new Map([
  ["new", "New"],
  ["moved", "Moved"],
  ["resized", "Resized"],
  ["gone", "Gone"],
]);
const ACTIONS = new Map([
  ["expedite", "Expedite"],
  ["defer", "Defer"],
  ["cancel", "Cancel"],
]);

/** `link(answer, item)` names an item. */
export function changesView(answer, title = "Changes to the previous plan", link = itemLink) {
  if (!answer.changes) return null;
  if (!answer.changes.length) return card(title, null, note("No lot has changed."));
  // A move is one row, at the place of its earlier end.
  const isFirst = (change, other) =>
    answer.periods.indexOf(change.period) < answer.periods.indexOf(other.period) ||
    (change.period === other.period && change.before > 0);
  const rows = answer.changes
    .filter((change) => change.kind !== "moved" || isFirst(change, change.moved_to ?? change.moved_from))
    .map((change) => ({
      ...change,
      was: change.moved_from ?? { ...change, quantity: change.before },
      is: change.moved_to ?? { ...change, quantity: change.after },
    }));
  const either = ({ was, is }, words) => [...new Set([words(was), words(is)])].join(" → ");
  const size = (lot) => (lot.quantity ? quantity(lot.quantity) : "–");
  const columns = [
    { title: "Item", cell: (row) => link(answer, row.item), sortBy: (row) => row.item.toLowerCase() },
    { title: "Change", cell: (row) => KINDS.get(row.kind) },
    rows.some((row) => row.source) && {
      title: "Source",
      cell: (row) => row.source && either(row, (lot) => sourceLabel(answer, row.item, lot.source)),
    },
    { title: "Start", cell: (row) => either(row, (lot) => lot.period) },
    { title: "Before", numeric: true, cell: (row) => size(row.was) },
    { title: "After", numeric: true, cell: (row) => size(row.is) },
  ];
  const list = new PagedTable("Changed lots", columns, rows, 10);
  const { tally, chooser } = kindsOf(rows, "kind", KINDS);
  return card(
    title,
    list.filter("Change", chooser, (row, kind) => row.kind === kind),
    note(
      answer.changed_share === undefined
        ? `${tally}.`
        : `${percent(answer.changed_share)} of the lots differ: ${tally}.`,
    ),
    el("div", { class: "wrapped" }, list.element),
  );
}

export function actionsView(answer) {
  const { actions } = answer;
  if (!actions.length) return null;
  const columns = [
    { title: "Item", cell: (row) => itemLink(answer, row.item) },
    { title: "Advice", cell: (row) => ACTIONS.get(row.action) },
    actions.some((row) => row.id) && { title: "Order", cell: (row) => row.id },
    { title: "Quantity", numeric: true, cell: (row) => quantity(row.quantity) },
    { title: "Due", cell: (row) => row.date ?? row.period },
    { title: "Needed", cell: (row) => row.to_date ?? row.to ?? "not in the horizon" },
    actions.some((row) => row.shortage_at_stake) && {
      title: "Shortage at stake",
      numeric: true,
      cell: (row) => quantity(row.shortage_at_stake),
    },
    {
      title: `${answer.currency ?? "Cost"} at stake`,
      numeric: true,
      cell: (row) => money(row.cost_at_stake),
    },
  ];
  const list = new PagedTable("Receipts to act on", columns, actions, 6);
  const { tally, chooser } = kindsOf(actions, "action", ACTIONS, "to ");
  return card(
    "Orders under way",
    list.filter("Advice", chooser, (row, action) => row.action === action),
    note(`${tally}. The plan takes them as they are dated; what is at stake is an estimate.`),
    el("div", { class: "wrapped" }, list.element),
  );
}

/** How many rows there are of each kind, in words, and a control to choose one. */
function kindsOf(rows, key, names, prefix = "") {
  const groups = groupBy(rows, (row) => row[key]);
  const present = [...names].filter(([kind]) => groups.has(kind));
  return {
    tally: present.map(([kind]) => `${whole(groups.get(kind).length)} ${prefix}${kind}`).join(", "),
    chooser: select([["", "All"], ...present], ""),
  };
}
