// What will expire unused, the dearest first.

import { card, note } from "./dom.js";
import { labelOf, lookUp, sum } from "./figures.js";
import { itemLink } from "./items.js";
import { numberColumn, PagedTable, prose, textColumn } from "./tables.js";
import { count, money, quantity, spans, withUnit } from "./words.js";

export function wasteView(answer) {
  const rows = Object.entries(answer.waste)
    .map(([id, units]) => ({ id, units, cost: lookUp(answer.waste_cost, id) ?? 0 }))
    .sort((a, b) => b.cost - a.cost);
  if (!rows.length) return null;
  const columns = [
    textColumn(
      "Item",
      (row) => labelOf(answer, "items", row.id),
      (row) => itemLink(answer, row.id),
    ),
    {
      ...numberColumn("Quantity", (row) => sum(row.units)),
      cell: (row) => withUnit(quantity(sum(row.units)), lookUp(answer.units, row.id)),
    },
    numberColumn("Cost of waste", (row) => row.cost, money),
    { title: "When", cell: (row) => prose(spans(answer.periods, (_, t) => row.units[t] > 0)) },
  ];
  const total = withUnit(money(sum(rows.map((row) => row.cost))), answer.currency);
  return card(
    "What will expire unused",
    note(`${count(rows.length, "item")}, ${total}`),
    new PagedTable("Waste by item", columns, rows, 6).element,
  );
}
