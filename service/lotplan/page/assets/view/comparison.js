// The answers to one request side by side. `plans` are [method, answer] pairs, lot-for-lot first.

import { COLOURS, chart, periodChart } from "./charts.js";
import { button, card, el, field, fill, note, select } from "./dom.js";
import { endItems, flowOf, hoursOf, lateUnits, savingOf, sum } from "./figures.js";
import { itemChooser } from "./items.js";
import { statusBadge, tiles } from "./status.js";
import { table } from "./tables.js";
import {
  COST_ELEMENTS,
  METHODS,
  finePercent,
  moneyBeside,
  onTime,
  percent,
  quantity,
  roundMoney,
  seconds,
  withUnit,
} from "./words.js";

const METHOD_COLOURS = {
  lot_for_lot: COLOURS.grey,
  epq: COLOURS.amber,
  search: COLOURS.green,
  optimal: COLOURS.blue,
  own: COLOURS.purple,
};

/** `open(answer)` shows one of the plans in full. */
export function comparisonView(plans, open, tools) {
  const elements = [...COST_ELEMENTS].filter(([key]) => plans.some(([, answer]) => answer.cost[key]));
  const [, baseline] = plans[0];
  const best = plans.map(([, answer]) => answer).reduce((a, b) => (ranksBefore(b, a) ? b : a));
  const costs = seriesOf(plans, (answer) => elements.map(([key]) => answer.cost[key]));
  return el(
    "div",
    { class: "stack" },
    card(
      "Methods side by side",
      tools,
      tiles(plans.map(([method, answer]) => headline(method, answer, baseline, best))),
      summary(plans, elements, open),
      plans.some(([, answer]) => answer.violations.length) &&
        note(
          "Plans rank by the limits that they break, then by late demand and safety stock, and only then by cost: what is not made costs nothing, so the best plan may be the dearest.",
        ),
    ),
    card(
      "Cost by element",
      null,
      chart(
        "Cost by element and method",
        elements.map(([, name]) => name),
        costs,
        { unit: baseline.currency, everyLabel: true },
      ),
    ),
    flows(plans),
    hours(plans),
  );
}

/** Of the figures in `rank` that come before the cost. */
function rankNames({ rank }) {
  const priorities = rank.slice(4).map((_, k) => `Late units of priority rank ${k + 1}`);
  return [
    "Excess over hard limits",
    ...priorities,
    "Late units that may not wait, weighted",
    "Units below safety stock",
  ];
}

function ranksBefore({ rank: own }, { rank: other }) {
  const at = own.findIndex((value, k) => Math.abs(value - other[k]) > 1e-6 * Math.max(1, Math.abs(value)));
  return at >= 0 && own[at] < other[at];
}

function headline(method, answer, baseline, best) {
  const saving = savingOf(answer, baseline);
  const shortage = answer.status === "short" ? answer.rank.at(-3) : 0;
  let detail = "what most ERPs would do";
  if (answer.violations.length)
    detail = [statusBadge(answer.status), shortage > 0 && ` by ${quantity(shortage)}`];
  else if (saving === null && answer !== baseline) detail = "no saving to compare";
  else if (answer !== baseline)
    detail = `${percent(Math.abs(saving))} ${saving < 0 ? "more" : "less"} than lot-for-lot`;
  const name = [
    METHODS.get(method),
    !ranksBefore(best, answer) && [" ", el("span", { class: "badge good" }, "Best")],
  ];
  return [name, withUnit(roundMoney(answer.cost.total), answer.currency), detail];
}

function summary(plans, elements, open) {
  const [, baseline] = plans[0];
  const amount = moneyBeside(baseline.cost.total);
  const optional = (value, format) => ((value ?? null) === null ? "–" : format(value));
  const saved = (answer) =>
    answer === baseline || savingOf(answer, baseline) === null
      ? null
      : baseline.cost.total - answer.cost.total;
  const meanStock = (answer) => sum(flowOf(answer, endItems(answer)).stock) / answer.periods.length;
  const rows = [
    { name: "Status", of: (answer) => statusBadge(answer.status) },
    { name: "On time", of: (answer) => onTime(answer.on_time) },
    ...rankNames(baseline)
      .map(
        (name, k) => plans.some(([, { rank }]) => rank[k]) && { name, of: ({ rank }) => quantity(rank[k]) },
      )
      .filter(Boolean),
    { name: "All late units, summed over periods", of: (answer) => quantity(lateUnits(answer)) },
    ...elements.map(([key, name]) => ({ name, of: (answer) => amount(answer.cost[key]) })),
    { name: "Total cost", of: (answer) => amount(answer.cost.total), emphasis: true },
    { name: "Saved on lot-for-lot", of: (answer) => optional(saved(answer), amount) },
    { name: "Proven gap", of: (answer) => optional(answer.solver?.gap, finePercent) },
    { name: "Mean finished stock", of: (answer) => quantity(meanStock(answer)) },
    { name: "Regular hours", of: (answer) => quantity(sum(hoursOf(answer).regular)) },
    { name: "Overtime hours", of: (answer) => quantity(sum(hoursOf(answer).overtime)) },
    {
      name: "Time to plan",
      of: ({ solver }) => [
        optional(solver?.seconds, seconds),
        solver?.stop_reason === "no_time" && ", too little",
      ],
    },
    {
      name: "In full",
      of: (answer, title) =>
        button("Open", () => open(answer), { class: "link", "aria-label": `Open ${title}` }),
    },
  ];
  const columns = plans.map(([method, answer]) => {
    const title = METHODS.get(method);
    return { title, numeric: true, cell: (row) => row.of(answer, title) };
  });
  return table("Methods", [{ title: "Method", cell: (row) => row.name }, ...columns], rows);
}

function flows(plans) {
  const [, baseline] = plans[0];
  const figures = el("div", { class: "stack" });
  const draw = (title, items, unit) => {
    const demand = {
      label: "Demand",
      values: flowOf(baseline, items).demand,
      colour: COLOURS.ink,
      limit: true,
    };
    const production = seriesOf(plans, (answer) => flowOf(answer, items).production);
    const stock = seriesOf(plans, (answer) => flowOf(answer, items).stock, { line: true });
    fill(
      figures,
      periodChart(`${title}: production by period of arrival`, baseline.periods, [...production, demand], {
        unit,
      }),
      periodChart(`${title}: end stock`, baseline.periods, stock, { unit }),
    );
  };
  return card("Production and finished stock", itemChooser(baseline, draw), figures);
}

function hours(plans) {
  const [, { resources, periods }] = plans[0];
  const ids = Object.keys(resources);
  if (!ids.length) return null;
  const figures = el("div", { class: "pair" });
  const chooser = select([["", "All resources"], ...ids.map((id) => [id, id])], "", { onchange: draw });
  function draw() {
    const chosen = chooser.value ? [chooser.value] : ids;
    const figure = (title, kind) =>
      periodChart(
        title,
        periods,
        seriesOf(plans, (answer) => hoursOf(answer, chosen)[kind], { line: true }),
        { unit: "hours" },
      );
    fill(figures, figure("Regular hours used", "regular"), figure("Overtime used", "overtime"));
  }
  draw();
  return card("Regular hours and overtime", field("Resource", chooser), figures);
}

function seriesOf(plans, values, style = {}) {
  return plans.map(([method, answer]) => ({
    label: METHODS.get(method),
    values: values(answer),
    colour: METHOD_COLOURS[method],
    dashed: method === "search", // or it would hide the optimal plan's line, which is often the same
    ...style,
  }));
}
