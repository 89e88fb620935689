// Puts the grid's edits into the request. Orders and forecast stay apart, so that a new file can replace either.

import { groupBy, sum } from "../../view/figures.js";
import { cellAt, cellKey, readValue } from "./demand.js";

const DAY_MS = 86_400_000;
const NOISE = 1e-9;

/** The request's fields that the edits change. Items that they do not bear on stay as the files give them. */
export function editedDemand(read, cells) {
  const applied = [...cells.values()].filter(({ t }) => t !== undefined);
  if (!applied.length) return {};
  const { demand, demand_rows: beside, forecast, opening_stock: stock } = read.request;
  const edited = new Set(applied.map(({ item }) => item));
  // The service reads the dates of a forecast by their pattern, so it is restated for all items or for none.
  const forecastItems = new Set(itemsIn(forecast));
  const restates = applied.some(({ item, layer }) => layer === "forecast" || forecastItems.has(item));
  const hasArrays = Boolean(demand) && !Array.isArray(demand);
  const items = new Set([
    ...edited,
    ...(restates ? [...forecastItems, ...(hasArrays ? itemsIn(demand) : [])] : []),
  ]);

  const shown = (item, layer) =>
    read.problem.periods.map((_, t) => {
      const edit = edited.has(item) ? cells.get(cellKey(cellAt(read, { item, layer }, t))) : undefined;
      return edit?.value ?? readValue(read, { item, layer }, t);
    });
  const [asRead, asGiven] = [read.problem, read.request].map(rowsByItem);
  const owed = new Map(
    read.warnings.filter(({ code }) => code === "negative_stock").map((w) => [w.id, w.amount]),
  );
  const [orders, figures, totals, details, lessened] = [[], [], [], [], new Set()];
  for (const item of items) {
    // Negative stock shows among the first period's orders, and the service will add it again.
    const quantities = shown(item, "orders");
    if (quantities[0] >= (owed.get(item) ?? 0)) quantities[0] -= owed.get(item) ?? 0;
    else lessened.add(item);
    const given = asGiven.get(item) ?? [];
    const own = ordersOf(read, item, quantities, asRead.get(item) ?? [], given, forecastItems.has(item));
    const rows = [...own.detailed, ...own.rest, ...deliveries(read, given, restates)];
    orders.push(rows);
    totals.push([item, quantities]);
    details.push(own.detailed);
    if (restates) figures.push(forecastOf(read, item, shown(item, "forecast"), own.laterForecast, rows));
  }

  const keepsArrays = hasArrays && !restates;
  const otherDetails = [...(without(beside, items) ?? []), ...(keepsArrays ? details.flat() : [])];
  return {
    demand: keepsArrays
      ? { ...demand, ...Object.fromEntries(totals) }
      : [...(hasArrays ? [] : (without(demand, items) ?? [])), ...orders.flat()],
    demand_rows: otherDetails.length ? otherDetails : null,
    ...(restates && { forecast: figures.flat() }),
    ...(lessened.size && { opening_stock: without(stock, lessened) }),
  };
}

/** Of a part of the request, which is rows or has an entry for each item. */
function itemsIn(part) {
  return Array.isArray(part) ? part.map(({ item }) => item) : Object.keys(part ?? {});
}

function without(part, items) {
  if (Array.isArray(part)) return part.filter(({ item }) => !items.has(item));
  return part && Object.fromEntries(Object.entries(part).filter(([item]) => !items.has(item)));
}

function rowsByItem({ demand, demand_rows: beside }) {
  return groupBy([demand, beside].filter(Array.isArray).flat(), ({ item }) => item);
}

/** Each period's days as { start, end }, or without a calendar its { label }. */
function spansOf({ problem, period_dates: dates }) {
  return dates ?? problem.periods.map((label) => ({ label }));
}

/** A label would not do on a calendar: it names a whole week even where the period is part of one. */
function rowFor(item, { label, start, end }, quantity) {
  return { item, period: label ?? (start === end ? start : `${start} to ${end}`), quantity };
}

/**
 * An item's orders at these quantities a period: the `detailed` rows, with a number, date or priority, and the
 * `rest`. Among the rows as they were read, those after the horizon that no given order explains are forecast.
 */
function ordersOf(read, item, quantities, asRead, given, hasForecast) {
  const byPeriod = groupBy(asRead, ({ period }) => period);
  const isOrder = (row) =>
    !hasForecast ||
    isDetailed({ ...row, date: undefined }) ||
    total(given.filter(({ date }) => date === row.date)) >= row.quantity - NOISE;
  const later = groupBy(byPeriod.get(undefined) ?? [], isOrder);
  const kept = read.problem.periods.map((period, t) =>
    cutTo((byPeriod.get(period) ?? []).filter(isDetailed), quantities[t]),
  );
  const rest = spansOf(read).map((span, t) => rowFor(item, span, quantities[t] - total(kept[t])));
  // By its date or its period's days, and not by a label, so that the horizon can still be changed.
  const placed = (rows, t) => rows.map((row) => ({ ...row, period: row.date ? undefined : rest[t].period }));
  return {
    detailed: [...kept.flatMap(placed), ...(later.get(true) ?? [])],
    rest: rest.filter(({ quantity }) => quantity > NOISE),
    laterForecast: later.get(false) ?? [],
  };
}

function isDetailed({ id, date, priority }) {
  return (id ?? date ?? priority) !== undefined;
}

function total(rows) {
  return sum(rows.map(({ quantity }) => quantity));
}

/** The rows, lessened to `room` in all. The least urgent give way first, and of those the ones without a number. */
function cutTo(rows, room) {
  const urgency = (row) => row.priority ?? Number.MAX_VALUE;
  const quantities = new Map();
  for (const row of rows.toSorted((a, b) => urgency(a) - urgency(b) || !a.id - !b.id)) {
    quantities.set(row, Math.min(row.quantity, room));
    room -= quantities.get(row);
  }
  return rows
    .map((row) => ({ ...row, quantity: quantities.get(row) }))
    .filter(({ quantity }) => quantity > 0);
}

/** What has been delivered, which consumes the next forecast too. Beside a restated one it must lie in one period. */
function deliveries(read, given, restates) {
  return given.flatMap(({ item, date, period, delivered }) => {
    const span = spansOf(read)[read.problem.periods.indexOf(period)];
    if (!delivered || (restates && !date && !span)) return [];
    return { ...(span ? rowFor(item, span, 0) : { item, date, period, quantity: 0 }), delivered };
  });
}

/** The figures of which these orders leave so much in each period, and the `later` rows after the horizon. */
function forecastOf(read, item, remainders, later, orders) {
  const figures = spansOf(read).map((span, t) => ({ span, left: remainders[t] }));
  const days = [...groupBy(later, ({ date }) => date)].sort(([a], [b]) => a.localeCompare(b));
  for (const [k, [start, rows]] of days.entries()) {
    // Only their first days are known: each lasts until the next, and the last as long as the one before it.
    const { span: before } = figures.at(-1);
    const length = (Date.parse(before.end) - Date.parse(before.start)) / DAY_MS;
    const end = days[k + 1] ? shifted(days[k + 1][0], -1) : shifted(start, length);
    figures.push({ span: { start, end }, left: total(rows) });
  }
  return figures.flatMap(({ span, left }) => {
    const row = rowFor(item, span, left);
    if (left <= 0) return [];
    const isWithin = ({ date, period }) =>
      date ? span.start <= date && date <= span.end : period === row.period;
    row.quantity += sum(orders.filter(isWithin).map(({ quantity, delivered = 0 }) => quantity + delivered));
    // A date by itself might stand for its month or week. Beside the next day, it stands for one day.
    const isDay = span.start && span.start === span.end;
    return isDay ? [row, { item, date: shifted(span.start, 1), quantity: 0 }] : row;
  });
}

function shifted(date, days) {
  return new Date(Date.parse(date) + days * DAY_MS).toJSON().slice(0, 10);
}
