// The plant as it was read: its size, what looks wrong, and its bills of materials to browse.

import { findingList } from "../view/attention.js";
import { button, card, el, field, fill, folded, note } from "../view/dom.js";
import { sum } from "../view/figures.js";
import { PagedTable } from "../view/tables.js";
import { count, quantity, whole, withUnit } from "../view/words.js";
import { PARTS } from "./parts.js";

// What nearly every export leads to, and which should not hide what looks wrong.
const ROUTINE = new Set([
  ...["columns_skipped", "rows_skipped", "sheets_skipped", "rows_left_out", "rows_filtered", "rows_summed"],
  ...["service_left_out", "setup_added", "phantom", "empty_table", "totals_skipped"],
]);

/** `worthChecking` is false where another tab has the warnings. */
export function plantView({ problem, warnings, files = {} }, downloads, worthChecking) {
  const plant = new Plant(problem.plant);
  const shown = worthChecking ? warnings : [];
  const [routine, doubts] = [true, false].map((is) => shown.filter(({ code }) => ROUTINE.has(code) === is));
  const taken = Object.entries(files).map(([part, file]) =>
    el("li", {}, `${PARTS.get(part) ?? part}: ${file}`),
  );
  return [
    card(
      "The plant as it was read",
      downloads,
      counts(plant, problem),
      taken.length > 0 &&
        folded("What each table was taken for", () => el("ul", { class: "findings" }, taken)),
      routine.length > 0 && folded("What was left out or added up", () => findingList(routine)),
    ),
    doubts.length > 0 && card("Worth checking", null, findingList(doubts)),
    browser(plant),
    problem.plant.resources?.length > 0 && workCentres(plant, problem),
  ];
}

class Plant {
  constructor({ items }) {
    this.items = new Map(items.map((item) => [item.id, item]));
    this.ways = items.flatMap(waysOf);
    this.parents = new Map(items.map(({ id }) => [id, new Set()]));
    for (const way of this.ways) for (const [id] of linesOf(way)) this.parents.get(id).add(way.item);
  }
}

function waysOf(item) {
  return (item.sources ?? [item]).map((own) => ({
    ...(own.buy ?? own.make),
    item: item.id,
    buys: Boolean(own.buy),
    source: item.sources && named(own),
  }));
}

const linesOf = (way) => Object.entries(way.components ?? {});
const named = ({ id, name }) => (name ? `${id} · ${name}` : id);
const supplyOf = (item) => [...new Set(waysOf(item).map((way) => (way.buys ? "Buy" : "Make")))].join(", ");

/** A series as one number, or from its least to its largest. */
function range(series = 0) {
  const [least, most] = [Math.min(...[series].flat()), Math.max(...[series].flat())];
  return least === most ? quantity(least) : `${quantity(least)} to ${quantity(most)}`;
}

function counts({ items, ways }, { periods, plant }) {
  const made = new Set(ways.filter((way) => !way.buys).map((way) => way.item)).size;
  const suppliers = new Set(ways.filter((way) => way.buys && way.source).map((way) => way.source));
  const steps = sum(ways.map((way) => way.operations?.length ?? 0));
  const tiles = [
    ["Items", items.size, `${whole(made)} made, ${whole(items.size - made)} bought`],
    ["Lines in bills", sum(ways.map((way) => linesOf(way).length))],
    ["Work centres", plant.resources?.length ?? 0, count(steps, "operation")],
    ["Suppliers", suppliers.size],
    ["Periods", periods.length, `${periods[0]} to ${periods.at(-1)}`],
  ];
  const tile = ([title, number, more]) =>
    el("div", {}, el("dt", {}, title), el("dd", {}, el("strong", {}, whole(number)), el("span", {}, more)));
  return el("dl", { class: "tiles" }, tiles.map(tile));
}

function browser(plant) {
  const detail = el("section", { class: "stack bill", "aria-label": "Bill of materials", tabindex: -1 });
  const link = (item) => button(named(item), () => show(item).focus(), { class: "link" });
  const show = (item) => fill(detail, itemDetail(plant, item, link));
  const isEnd = (item) => !plant.parents.get(item.id).size && waysOf(item).some((way) => way.components);
  const rows = [...plant.items.values()].sort((a, b) => isEnd(b) - isEnd(a));
  const usedIn = (item) => plant.parents.get(item.id).size;
  const columns = [
    { title: "Item", cell: link },
    { title: "Supply", cell: supplyOf },
    { title: "Used in", numeric: true, cell: (item) => whole(usedIn(item)) },
  ];
  const table = new PagedTable("Items as they were read", columns, rows, 12);
  const oninput = ({ target }) =>
    table.show(rows.filter((item) => named(item).toLowerCase().includes(target.value.toLowerCase())));
  show(rows[0]);
  const search = field("Find an item", el("input", { type: "search", oninput }));
  return card("Items and their bills", search, el("div", { class: "pair" }, table.element, detail));
}

function itemDetail(plant, item, link) {
  const parents = [...plant.parents.get(item.id)].map((id) => el("li", {}, link(plant.items.get(id))));
  const facts = [
    item.unit && `Counted in ${item.unit}.`,
    `Holding costs ${range(item.holding_cost)} a period.`,
    item.safety_stock && `Safety stock ${range(item.safety_stock)}.`,
  ];
  return [
    el("div", {}, el("h3", {}, named(item)), note(facts.filter(Boolean).join(" "))),
    waysOf(item).map((way) =>
      el("div", {}, el("p", {}, terms(way)), operations(way), tree(plant, way, link)),
    ),
    parents.length > 0 && folded(`Used in ${count(parents.length, "item")}`, () => el("ul", {}, parents)),
  ];
}

function terms(way) {
  const prices = (way.price_breaks ?? []).map(
    (own) => `${range(own.unit_cost)} from ${quantity(own.min_quantity)}`,
  );
  const facts = [
    `lead time ${range(way.lead_time)} ${way.lead_time === 1 ? "period" : "periods"}`,
    way.unit_cost && `${range(way.unit_cost)} a unit`,
    ...prices,
    way.min_lot && `at least ${quantity(way.min_lot)}`,
    way.yield < 1 && `yield ${quantity(100 * way.yield)}%`,
  ];
  const title = way.buys ? ["Bought", way.source] : ["Made", way.source];
  return [
    el("strong", {}, title.filter(Boolean).join(way.buys ? " from " : " by ")),
    ": ",
    facts.filter(Boolean).join(", "),
  ];
}

function operations({ operations = [] }) {
  return operations.map(({ resource, setup_hours = 0, hours_per_unit = 0 }) =>
    note(`On ${resource}: ${quantity(setup_hours)} h to set up, ${quantity(hours_per_unit)} h a unit`),
  );
}

/** Each level is built when it is opened, so a deep bill costs nothing until then. */
function tree(plant, way, link) {
  const line = ([id, units]) => {
    const item = plant.items.get(id);
    const inner = waysOf(item).find((own) => linesOf(own).length > 0);
    const below = inner && folded(count(linesOf(inner).length, "component"), () => tree(plant, inner, link));
    return el("li", {}, `${withUnit(quantity(units), item.unit)} × `, link(item), below);
  };
  return linesOf(way).length > 0 && el("ul", {}, linesOf(way).map(line));
}

function workCentres({ ways }, { plant }) {
  const users = new Map(plant.resources.map(({ id }) => [id, new Set()]));
  for (const way of ways) for (const step of way.operations ?? []) users.get(step.resource).add(way.item);
  const columns = [
    { title: "Work centre", cell: named },
    { title: "Hours a period", numeric: true, cell: (own) => range(own.regular_hours) },
    { title: "Overtime", numeric: true, cell: (own) => range(own.overtime_hours) },
    { title: "Items made there", numeric: true, cell: (own) => whole(users.get(own.id).size) },
  ];
  return card(
    "Work centres",
    null,
    new PagedTable("Work centres as they were read", columns, plant.resources, 10).element,
  );
}
