// Any item by period: what is wanted of it, what arrives and what is left.

import { COLOURS, chart } from "./charts.js";
import { button, card, el, field, fill, select } from "./dom.js";
import {
  endItems,
  flowOf,
  groupBy,
  labelOf,
  lateItems,
  lookUp,
  lotsBy,
  sourceLabel,
  sum,
} from "./figures.js";
import { periodColumns, table } from "./tables.js";
import { quantity } from "./words.js";

const ALL = "";

/** Chooses one item, or all end items where their units can be added. Calls `draw(title, items, unit)` at once. */
export function itemChooser(answer, draw, first) {
  const ends = endItems(answer);
  const unitOf = (item) => lookUp(answer.units, item);
  const addable = ends.length > 1 && new Set(ends.map(unitOf)).size === 1;
  const others = Object.keys(answer.stock).filter((item) => !lookUp(answer.demand, item));
  const group = (label, items) =>
    items.length > 0 &&
    el(
      "optgroup",
      { label },
      items.map((item) => el("option", { value: item }, labelOf(answer, "items", item))),
    );
  const chooser = select([], null, { onchange: choose });
  fill(
    chooser,
    addable && el("option", { value: ALL }, "All end items"),
    group("End items", ends),
    group("Parts and materials", others),
  );
  if (first !== undefined) chooser.value = first;
  if (!chooser.length) return null;

  function choose() {
    const items = chooser.value === ALL ? ends : [chooser.value];
    const title = chooser.value === ALL ? "All end items" : labelOf(answer, "items", chooser.value);
    draw(title, items, unitOf(items[0]));
  }
  choose();
  return field("Item", chooser);
}

/** Shows the item in the `itemsView` of the same plan. */
export function itemLink(answer, item) {
  const show = ({ target }) => {
    const chooser = target.closest(".plan").querySelector(".items select");
    chooser.value = item;
    chooser.dispatchEvent(new Event("change"));
    chooser.focus({ preventScroll: true });
    chooser.closest(".items").scrollIntoView();
  };
  return button(labelOf(answer, "items", item), show, { class: "link" });
}

export function itemsView(answer) {
  const figure = el("figure");
  const draw = (title, items, unit) => {
    const flow = flowOf(answer, items);
    const series = [
      { label: "Arriving from orders", values: flow.production, colour: COLOURS.blue, always: true },
      { label: "Receipts", values: flow.receipts, colour: COLOURS.purple },
      { label: "Late", values: flow.late, colour: COLOURS.red },
      { label: "Demand", values: flow.demand, colour: COLOURS.ink, line: true },
      { label: "Use by parents", values: flow.used, colour: COLOURS.grey, line: true },
      { label: "End stock", values: flow.stock, colour: COLOURS.green, line: true, always: true },
      { label: "Safety stock", values: flow.safety, colour: COLOURS.amber, limit: true },
    ].filter(({ values, always }) => always || values.some(Boolean));
    fill(
      figure,
      el("figcaption", {}, title),
      chart(title, answer.periods, series, { unit }),
      periodRecord(answer, items, flow, unit),
    );
  };
  const view = card("Item by period", itemChooser(answer, draw, lateItems(answer)[0]?.id), figure);
  view.classList.add("items");
  return view;
}

/** The record of MRP: stock follows from the period before, and each source has its lots. */
function periodRecord(answer, items, flow, unit) {
  const bySource = [...groupBy(flow.orders, (order) => (items.length === 1 ? order.source : undefined))];
  const lots = (title, when) =>
    (bySource.length ? bySource : [[undefined, []]]).map(([source, orders]) => ({
      label: source === undefined ? title : `${title}: ${sourceLabel(answer, items[0], source)}`,
      values: lotsBy(answer, orders, when),
    }));
  const rows = [
    { label: "Demand", values: flow.demand },
    { label: "Use by parents", values: flow.used },
    { label: "Receipts", values: flow.receipts },
    ...lots("Lots arriving", "due"),
    flow.waste.some(Boolean) && {
      label: "Expiring",
      values: flow.waste,
      tone: (t) => flow.waste[t] > 0 && "warn",
    },
    {
      label: "Projected stock",
      values: flow.stock,
      opening: sum(items.map((item) => lookUp(answer.opening_stock, item) ?? 0)),
      tone: (t) => flow.stock[t] < flow.safety[t] * (1 - 1e-6) && "warn",
      emphasis: true,
    },
    { label: "Safety stock", values: flow.safety },
    flow.late.some(Boolean) && { label: "Late", values: flow.late, tone: (t) => flow.late[t] > 0 && "bad" },
    ...lots("Lots to start", "period"),
  ];
  const cell = (row, t) => {
    const text = row.values[t] || row.emphasis ? quantity(row.values[t]) : "·";
    return row.tone?.(t) ? el("span", { class: `badge ${row.tone(t)}` }, text) : text;
  };
  const columns = [
    { title: unit ?? "Units", cell: (row) => row.label },
    { title: "Opening", numeric: true, isPeriod: true, cell: (row) => row.emphasis && quantity(row.opening) },
    ...periodColumns(answer.periods, cell),
  ];
  return table("Supply and use by period", columns, rows.filter(Boolean));
}
