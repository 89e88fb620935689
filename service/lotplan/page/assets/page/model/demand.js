// The demand as it was read, with the grid's edits on top.

import { groupBy, lookUp, sum } from "../../view/figures.js";
import { edits } from "./inputs.js";
import { lastRead } from "./reading.js";
import { computed } from "./signals.js";
import { numberIn, tried } from "./values.js";

export function cellKey({ item, layer, period, end }) {
  return JSON.stringify([item, layer, period, end]);
}

/** Item → quantities as they were read, for "orders" and, beside a forecast, what remains of the "forecast". */
export function layersOf(read) {
  return (read.demand_parts ??= { orders: totalsOf(read.problem) });
}

function totalsOf({ demand, periods }) {
  if (!Array.isArray(demand)) return demand;
  const byPeriod = (rows) => {
    const groups = groupBy(rows, ({ period }) => period);
    return periods.map((period) => sum((groups.get(period) ?? []).map(({ quantity }) => quantity)));
  };
  return Object.fromEntries(
    [...groupBy(demand, ({ item }) => item)].map(([item, rows]) => [item, byPeriod(rows)]),
  );
}

export function readValue(read, { item, layer }, t) {
  return lookUp(layersOf(read)[layer], item)?.[t] ?? 0;
}

/** The cell of a row { item, layer } in the period with this index. A label alone may name a day or its week. */
export function cellAt(read, { item, layer }, t) {
  return { item, layer, period: read.problem.periods[t], end: read.period_dates?.[t].end };
}

/** Each edit with its `value` or `fault`, and its period's index `t`: undefined if the grid has no such cell now. */
export const cellEdits = computed(() => {
  const read = lastRead.value;
  const items = new Set(read?.problem.plant.items.map(({ id }) => id));
  const placed = (cell) => {
    const t =
      items.has(cell.item) && layersOf(read)[cell.layer] ? read.problem.periods.indexOf(cell.period) : -1;
    return t >= 0 && cellKey(cellAt(read, cell, t)) === cellKey(cell) ? t : undefined;
  };
  const entries = [...edits.cells.value];
  return new Map(
    entries.map(([key, cell]) => [key, { ...cell, t: placed(cell), ...tried(numberIn, cell.text || "0") }]),
  );
});

export const cellFaults = computed(() =>
  [...cellEdits.value.values()]
    .filter(({ t, fault }) => fault && t !== undefined)
    .map((cell) => ({ cell, path: "", message: `${cell.item}, ${cell.period}: ${cell.fault}` })),
);
