// Series and totals worked out from an answer.

/** Reads an object keyed by the user's ids, where "constructor" is an id like any other. */
export function lookUp(byId, id) {
  return Object.hasOwn(byId, id) ? byId[id] : undefined;
}

export function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

export function groupBy(values, key) {
  const groups = new Map();
  for (const value of values) {
    if (!groups.has(key(value))) groups.set(key(value), []);
    groups.get(key(value)).push(value);
  }
  return groups;
}

function addUp(answer, series) {
  return answer.periods.map((_, t) => sum(series.map((values) => values[t])));
}

export function endItems(answer) {
  return Object.keys(answer.demand);
}

/** The id, with its name beside it. `kind` is "items", "resources" or "storages". */
export function labelOf(answer, kind, id) {
  return labelled(id, lookUp(answer.names[kind], id));
}

export function sourceLabel(answer, item, source) {
  return labelled(source, lookUp(lookUp(answer.names.sources, item) ?? {}, source));
}

function labelled(id, name) {
  return name && name !== id ? `${id} (${name})` : id;
}

/** The orders' quantities by their "period" or by when they are "due". */
export function lotsBy(answer, orders, when) {
  const groups = groupBy(orders, (order) => order[when]);
  return answer.periods.map((label) => sum((groups.get(label) ?? []).map((order) => order.quantity)));
}

/** What happens to `items` in each period, summed over them. */
export function flowOf(answer, items) {
  const chosen = new Set(items);
  const of = (byId) => addUp(answer, items.map((item) => lookUp(byId, item)).filter(Boolean));
  const orders = answer.orders.filter((order) => chosen.has(order.item));
  return {
    orders,
    demand: of(answer.demand),
    used: of(answer.component_use),
    receipts: of(answer.receipts),
    production: lotsBy(answer, orders, "due"),
    stock: of(answer.stock),
    safety: of(answer.safety_stock),
    late: of(answer.late),
    waste: of(answer.waste),
  };
}

/** The entry of `attention` for each late item, the gravest first. */
export function lateItems(answer) {
  return answer.attention.filter(({ code }) => code === "late_demand");
}

/** Late units, summed over items and periods. */
export function lateUnits(answer) {
  return sum(Object.values(answer.late).map(sum));
}

/** Hours worked by period, summed over the resources with these ids. */
export function hoursOf(answer, ids = Object.keys(answer.resources)) {
  const total = (name) =>
    addUp(
      answer,
      ids.map((id) => answer.resources[id][name]),
    );
  return { regular: total("regular_hours_used"), overtime: total("overtime_hours_used") };
}

/** The share of the baseline's cost that is saved; null if a violation makes either cost misleading. */
export function savingOf(answer, baseline) {
  if (answer.violations.length || baseline.violations.length || !baseline.cost.total) return null;
  return 1 - answer.cost.total / baseline.cost.total;
}
