// The orders, to filter and sort.

import { card, el, field, select } from "./dom.js";
import { labelOf, lookUp, sourceLabel } from "./figures.js";
import { PagedTable } from "./tables.js";
import { quantity } from "./words.js";

export function ordersView(answer) {
  const index = new Map(answer.periods.map((label, t) => [label, t]));
  const period = (title, key) => ({
    title,
    cell: (order) => order[key] ?? "after the horizon",
    sortBy: (order) => index.get(order[key]) ?? Infinity,
  });
  const amount = (title, key) => ({
    title,
    numeric: true,
    cell: (order) => (order.setup_only ? "–" : quantity(order[key])),
    sortBy: (order) => order[key],
  });
  const item = (order) => labelOf(answer, "items", order.item);
  const source = (order) => (order.source ? sourceLabel(answer, order.item, order.source) : "");
  const columns = [
    { title: "Item", cell: item, sortBy: (order) => order.item.toLowerCase() },
    { title: "Action", cell: action, sortBy: action },
    answer.order_fields.includes("source") && { title: "Source", cell: source, sortBy: source },
    amount("Quantity", "quantity"),
    Object.keys(answer.units).length > 0 && {
      title: "Unit",
      cell: (order) => lookUp(answer.units, order.item),
    },
    answer.order_fields.includes("runs") && {
      title: "Runs",
      numeric: true,
      cell: (order) => !order.setup_only && order.runs,
    },
    period("Start", "period"),
    period("Due", "due"),
    answer.orders.some((order) => order.gross_quantity !== order.quantity) &&
      amount("With scrap", "gross_quantity"),
  ];
  const orders = answer.orders.toSorted((a, b) => index.get(a.period) - index.get(b.period));
  const list = new PagedTable("Orders", columns.filter(Boolean), orders, 20);

  const search = el("input", { type: "search", oninput: filter });
  const type = select(
    [
      ["", "Make and buy"],
      ["make", "Make"],
      ["buy", "Buy"],
    ],
    "",
    { onchange: filter },
  );
  const start = select([["", "Any period"], ...answer.periods.map((label) => [label, label])], "", {
    onchange: filter,
  });
  function filter() {
    const text = search.value.trim().toLowerCase();
    const fits = (value, chooser) => !chooser.value || value === chooser.value;
    list.show(
      orders.filter(
        (order) =>
          `${item(order)} ${source(order)}`.toLowerCase().includes(text) &&
          fits(order.type, type) &&
          fits(order.period, start),
      ),
    );
  }
  return card(
    "Orders",
    [field("Item contains", search), field("Action", type), field("Start", start)],
    list.element,
  );
}

function action(order) {
  const verb = order.setup_only ? "Set up only" : order.type === "make" ? "Make" : "Buy";
  const marks = [order.firm && "firm", order.carried_over && "set-up carried over"].filter(Boolean);
  return marks.length ? `${verb} (${marks.join(", ")})` : verb;
}
