// The verdict on a plan, and its headline figures.

import { el } from "./dom.js";
import { groupBy, hoursOf, sum } from "./figures.js";
import { METHODS, count, finePercent, onTime, roundMoney, seconds, whole, withUnit } from "./words.js";

const STATUSES = {
  optimal: {
    name: "Optimal",
    tone: "good",
    headline: "The plant can run this plan, and it is proven the cheapest",
  },
  feasible: { name: "Feasible", tone: "good", headline: "The plant can run this plan" },
  short: { name: "Short", tone: "warn", headline: "The plant can run this plan, but some demand is late" },
  infeasible: { name: "Infeasible", tone: "bad", headline: "This plan cannot be run as it stands" },
};

export const STOPS = {
  time_limit: "It stopped at the time limit; more time may give a better plan.",
  no_time:
    "The time limit left no time to search, so this is only a first plan. Allow more before you act on it.",
  interrupted: "It was interrupted; this is the best plan found until then.",
  solver_failure: "A solver failed; this is the best plan found until then.",
};

export function statusBadge(status) {
  return el("span", { class: `badge ${STATUSES[status].tone}` }, STATUSES[status].name);
}

export function statusView(answer, actions) {
  const { solver } = answer;
  const { tone, headline } = STATUSES[answer.status];
  const waits = tone === "good" && answer.on_time < 1;
  const isUnworked = tone === "good" && ["no_time", "solver_failure"].includes(solver?.stop_reason);
  const origin = solver
    ? `Method: ${METHODS.get(solver.method)}, in ${seconds(solver.seconds)}. ${STOPS[solver.stop_reason] ?? ""}`
    : "Your orders, priced and checked.";
  return el(
    "section",
    { class: `card verdict ${waits || isUnworked ? "warn" : tone}`, "aria-label": "Status" },
    el(
      "header",
      {},
      el(
        "div",
        {},
        el(
          "h2",
          {},
          statusBadge(answer.status),
          " ",
          headline,
          waits && ", but some customers wait",
          isUnworked && "; it may cost far more than it need",
        ),
        el("p", { class: "note" }, origin),
      ),
      actions && el("div", { class: "tools" }, actions),
    ),
    tiles(headlineFigures(answer)),
  );
}

function headlineFigures(answer) {
  const gap = answer.solver?.gap ?? null;
  const late = Object.keys(answer.late).length;
  const types = [...groupBy(answer.orders, (order) => order.type)].sort().reverse();
  const hours = hoursOf(answer);
  return [
    !Object.keys(answer.demand).length
      ? ["On time", "–", "this plan has no demand"]
      : [
          "On time",
          onTime(answer.on_time),
          late ? `${count(late, "item")} late for customers` : "of all demand",
        ],
    [
      "Total cost",
      withUnit(roundMoney(answer.cost.total), answer.currency),
      `over ${count(answer.periods.length, "period")}`,
    ],
    gap === null
      ? ["Proven gap", "–", "no bound proven"]
      : ["Proven gap", finePercent(gap), `lower bound ${roundMoney(answer.solver.lower_bound)}`],
    ["Overtime", `${whole(sum(hours.overtime))} h`, `and ${whole(sum(hours.regular))} regular hours`],
    [
      "Orders",
      whole(answer.orders.length),
      types.map(([type, orders]) => `${whole(orders.length)} to ${type}`).join(", "),
    ],
  ];
}

/** Each of `figures` is [name, value, detail]. */
export function tiles(figures) {
  const tile = ([name, value, detail]) =>
    el("div", {}, el("dt", {}, name), el("dd", {}, el("strong", {}, value), el("span", {}, detail)));
  return el("dl", { class: "tiles" }, figures.map(tile));
}
