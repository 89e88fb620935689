// When each customer's order ships, the late ones first.

import { card, el, note } from "./dom.js";
import { labelOf, lookUp } from "./figures.js";
import { numberColumn, PagedTable, textColumn } from "./tables.js";
import { count, quantity, whole, withUnit } from "./words.js";

export function isLate(promise) {
  return promise.on_time_quantity < promise.quantity * (1 - 1e-6);
}

export function shipsOn(promise) {
  return promise.period === null ? "not in the horizon" : (promise.date ?? promise.period);
}

export function promisesView(answer) {
  const { promises } = answer;
  if (!promises.length) return null;
  const list = promiseTable(answer, promises);
  const text = (row) => `${row.id} ${row.customer ?? ""} ${labelOf(answer, "items", row.item)}`;
  return card(
    "Customers’ orders",
    list.search("Find an order or a customer", text),
    note(`${whole(promises.filter(isLate).length)} late, of ${count(promises.length, "order line")}.`),
    el("div", { class: "wrapped" }, list.element),
  );
}

/** `before(promise)` gives the same order's promise in another plan, to show beside it. */
export function promiseTable(answer, promises, before) {
  const index = new Map(answer.periods.map((label, t) => [label, t]));
  const ships = (row) => index.get(row.period) ?? answer.periods.length;
  const wait = (row) => (isLate(row) ? 1 + Math.max(0, ships(row) - (index.get(row.due) ?? 0)) : 0);
  const units = (value, row) => withUnit(quantity(value), lookUp(answer.units, row.item));
  const when = (row) => el("span", { class: isLate(row) ? "badge bad" : "unbroken" }, shipsOn(row));
  const columns = [
    textColumn("Order", (row) => row.id),
    promises.some((row) => row.customer) && textColumn("Customer", (row) => row.customer),
    textColumn(
      "Item",
      (row) => labelOf(answer, "items", row.item),
      (row) => [labelOf(answer, "items", row.item), row.cause && note(row.cause)],
    ),
    { ...numberColumn("Quantity", (row) => row.quantity), cell: (row) => units(row.quantity, row) },
    numberColumn("On time", (row) => row.on_time_quantity),
    {
      title: "Due",
      cell: (row) => el("span", { class: "unbroken" }, row.due_date ?? row.due),
      sortBy: (row) => row.due_date ?? index.get(row.due),
    },
    before && { title: "Shipped before", cell: (row) => (before(row) ? when(before(row)) : "new") },
    { title: "Ships", cell: when, sortBy: ships },
  ];
  return new PagedTable(
    "Promises",
    columns,
    promises.toSorted((a, b) => wait(b) - wait(a)),
    10,
  );
}
