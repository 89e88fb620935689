// Production and stock against demand.

import { COLOURS, periodChart } from "./charts.js";
import { card, el, field, fill, select } from "./dom.js";
import { endItems, flowOf, lookUp, shortagesOf } from "./figures.js";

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
      items.map((item) => el("option", { value: item }, item)),
    );
  const chooser = select([], null, { onchange: choose });
  fill(
    chooser,
    addable && el("option", { value: ALL }, "All end items"),
    group("End items", ends),
    group("Parts and materials", others),
  );
  if (first !== undefined) chooser.value = first;

  function choose() {
    const items = chooser.value === ALL ? ends : [chooser.value];
    draw(chooser.value || "All end items", items, unitOf(items[0]));
  }
  choose();
  return field("Item", chooser);
}

export function itemsView(answer) {
  const figure = el("div");
  const draw = (title, items, unit) => {
    const flow = flowOf(answer, items);
    const series = [
      { label: "Arriving from orders", values: flow.production, colour: COLOURS.blue },
      flow.late.some(Boolean) && { label: "Late", values: flow.late, colour: COLOURS.red },
      flow.demand.some(Boolean) && { label: "Demand", values: flow.demand, colour: COLOURS.ink, line: true },
      { label: "End stock", values: flow.stock, colour: COLOURS.green, line: true },
    ];
    fill(figure, periodChart(title, answer.periods, series.filter(Boolean), { unit }));
  };
  return card("Production and stock", itemChooser(answer, draw, shortagesOf(answer)[0]?.id), figure);
}
