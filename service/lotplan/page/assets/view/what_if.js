// The answer of /what-if: the base plan and its scenarios side by side, and what differs in one of them.

import { button, card, el, fill, note } from "./dom.js";
import { labelOf, lookUp, sum } from "./figures.js";
import { isLate, promiseTable, shipsOn } from "./promises.js";
import { changesView } from "./replanning.js";
import { statusBadge, STOPS } from "./status.js";
import { numberColumn, PagedTable, table, textColumn } from "./tables.js";
import {
  COST_ELEMENTS,
  moneyBeside,
  onTime,
  quantity,
  roundMoney,
  signed,
  whole,
  withUnit,
} from "./words.js";

const CUT_SHORT = "Not every search ran to its end, so the extra costs may be far out.";

export function whatIfView(answer, tools) {
  const { base, scenarios } = answer;
  const stop = answer.solver.stop_reason;
  const detail = el("div", { class: "stack", tabindex: -1 });
  const show = (scenario) => fill(detail, scenarioView(answer, scenario));
  const ofScenario = (words) => (plan) => (plan === base ? "" : words(plan));
  const columns = [
    {
      title: "Plan",
      cell: (plan) =>
        plan === base ? "As things are" : button(plan.name, () => show(plan).focus(), { class: "link" }),
    },
    { title: "Status", cell: (plan) => statusBadge(plan.status) },
    { title: "On time", numeric: true, cell: (plan) => onTime(plan.on_time) },
    { title: "Late units", numeric: true, cell: (plan) => quantity(plan.late_units) },
    {
      title: withUnit("Total cost", answer.currency),
      numeric: true,
      cell: (plan) => roundMoney(plan.cost.total),
    },
    { title: "Extra cost", numeric: true, cell: ofScenario(extraCost) },
    {
      title: "Lots changed",
      numeric: true,
      cell: ofScenario((plan) => whole(plan.changes.filter((change) => !change.moved_from).length)),
    },
  ];
  return el(
    "div",
    { class: "stack" },
    card(
      "Scenarios side by side",
      tools,
      STOPS[stop] && el("p", { class: "notice warn" }, `${CUT_SHORT} ${STOPS[stop]}`),
      table("Scenarios", columns, [base, ...scenarios]),
      note(
        scenarios.length
          ? "Late units are summed over items and periods. Choose a scenario to see what differs."
          : "Nothing is at its limit in this plan, so there is no bottleneck to try.",
      ),
    ),
    scenarios.length > 0 && show(scenarios[0]),
  );
}

/** A plan that leaves more demand unserved is cheaper, which must not read as a gain. */
function extraCost({ extra_cost: extra, saving }) {
  return signed(extra, roundMoney) + (saving === null && extra < 0 ? " (no saving)" : "");
}

function scenarioView(answer, scenario) {
  const { base } = answer;
  const keyOf = ({ id, item, due }) => JSON.stringify([id, item, due]);
  const earlier = new Map(base.promises.map((promise) => [keyOf(promise), promise]));
  const before = (promise) => earlier.get(keyOf(promise));
  const promises = scenario.promises;
  const known = new Set(base.attention.map(({ message }) => message));
  const remarks = scenario.attention
    .filter(
      ({ level, code, message }) =>
        (level === "cannot_run" || code === "after_horizon") && !known.has(message),
    )
    .slice(0, 5);
  const late = lateRows(base, scenario);
  const costs = [...COST_ELEMENTS, ["total", "Total"]]
    .filter(([key]) => base.cost[key] || scenario.cost[key])
    .map(([key, name]) => ({ name, was: base.cost[key], is: scenario.cost[key], emphasis: key === "total" }));
  const sideBySide = (title, name, format) => [
    textColumn(title, name),
    numberColumn("As things are", (row) => row.was, format),
    numberColumn("In this scenario", (row) => row.is, format),
    numberColumn(
      "Difference",
      (row) => row.is - row.was,
      (value) => signed(value, format),
    ),
  ];
  const lateColumns = sideBySide("Late item", (row) => labelOf(answer, "items", row.item), quantity);
  return [
    card(
      scenario.name,
      null,
      promises
        .filter((own) => !before(own))
        .slice(0, 5)
        .map((own) => newOrder(answer, own)),
      remarks.map(({ message }) => el("p", { class: "notice warn" }, message)),
      el("p", {}, verdict(scenario, answer.currency)),
      table(
        "Cost in both plans",
        sideBySide("Cost", (row) => row.name, moneyBeside(base.cost.total)),
        costs,
      ),
      late.length > 0 && new PagedTable("Late units in both plans", lateColumns, late, 8).element,
    ),
    promises.length > 0 &&
      card(
        "Customers’ orders that are new or ship otherwise",
        null,
        el("div", { class: "wrapped" }, promiseTable(answer, promises, before).element),
      ),
    changesView({ ...answer, changes: scenario.changes }, "Lots that differ", (own, item) =>
      labelOf(own, "items", item),
    ),
  ];
}

function lateRows(base, scenario) {
  const units = (plan, item) => sum(lookUp(plan.late, item) ?? []);
  return Object.keys({ ...base.late, ...scenario.late })
    .map((item) => ({ item, was: units(base, item), is: units(scenario, item) }))
    .sort((a, b) => Math.abs(b.is - b.was) - Math.abs(a.is - a.was));
}

function newOrder(answer, promise) {
  const what = `${promise.id}: ${quantity(promise.quantity)} of ${labelOf(answer, "items", promise.item)}`;
  const rest =
    promise.period === null ? "the rest not within the horizon" : `the last of it ships ${shipsOn(promise)}`;
  const words = isLate(promise)
    ? `${quantity(promise.on_time_quantity)} can be on time, and ${rest}`
    : `all of it ships on time, ${shipsOn(promise)}`;
  return el("p", {}, el("strong", {}, `${what}; ${words}.`));
}

function verdict({ saving, rescued_units: rescued, extra_cost: extra }, currency) {
  const amount = withUnit(roundMoney(Math.abs(extra)), currency);
  const late = rescued
    ? `${quantity(Math.abs(rescued))} ${rescued > 0 ? "fewer" : "more"} units are late. `
    : "";
  if (saving === null)
    return `${late}It costs ${amount} ${extra < 0 ? "less, which is no saving" : "more"}: the two plans do not serve demand and keep their limits equally well.`;
  return (
    late + (saving ? (saving > 0 ? `It saves ${amount}.` : `It costs ${amount} more.`) : "It costs the same.")
  );
}
