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

export function addUp(answer, series) {
  return answer.periods.map((_, t) => sum(series.map((values) => values[t])));
}

export function endItems(answer) {
  return Object.keys(answer.demand);
}

/** Demand, lots by the period in which they arrive, end stock and late demand, summed over `items`. */
export function flowOf(answer, items) {
  const chosen = new Set(items);
  const byPeriod = (rows, when, amount) => {
    const groups = groupBy(rows, (row) => row[when]);
    return answer.periods.map((label) => sum((groups.get(label) ?? []).map((row) => row[amount])));
  };
  const of = (byId) => items.map((item) => lookUp(byId, item)).filter(Boolean);
  return {
    demand: addUp(answer, of(answer.demand)),
    stock: addUp(answer, of(answer.stock)),
    production: byPeriod(
      answer.orders.filter((order) => chosen.has(order.item)),
      "due",
      "quantity",
    ),
    late: byPeriod(
      shortagesOf(answer).filter((shortage) => chosen.has(shortage.id)),
      "period",
      "amount",
    ),
  };
}

/** The largest first. */
export function shortagesOf(answer) {
  return answer.violations
    .filter(({ code }) => code === "demand_shortage")
    .sort((a, b) => b.amount - a.amount);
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
