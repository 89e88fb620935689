// The plant as it was read: its size, what looks wrong, and its bills of materials to browse.

import { findingList } from "../../view/attention.js";
import { button, card, el, fill, folded, note } from "../../view/dom.js";
import { sum } from "../../view/figures.js";
import { tiles } from "../../view/status.js";
import { PagedTable, textColumn } from "../../view/tables.js";
import { count, quantity, whole, withUnit } from "../../view/words.js";
import { PARTS } from "../model/parts.js";

const KINDS = {
  buy: { verb: "Buy", done: "Bought", joint: " from " },
  make: { verb: "Make", done: "Made", joint: " by " },
  transfer: { verb: "Transfer", done: "Transferred", joint: " from " },
};

const USES = {
  read: "Read",
  harmless: "Known not to matter",
  ignored: "Ignored by name",
  passed: "Passed over: nothing suggests that it matters",
};

// What nearly every export leads to, and which should not hide what looks wrong.
const ROUTINE = new Set([
  ...["rows_skipped", "sheets_skipped", "rows_left_out", "rows_filtered", "rows_summed"],
  ...["service_left_out", "setup_added", "phantom", "empty_table", "totals_skipped"],
]);

export function plantView({ problem, warnings, files = {}, columns }, downloads) {
  const plant = new Plant(problem.plant);
  const [routine, doubts] = [true, false].map((is) =>
    warnings.filter(({ code }) => ROUTINE.has(code) === is),
  );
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
      columns?.length > 0 && folded("How each column was read", () => columnsView(columns)),
      routine.length > 0 && folded("What was left out or added up", () => findingList(routine)),
    ),
    doubts.length > 0 && card("Worth checking", null, findingList(doubts)),
    browser(plant),
    problem.plant.resources?.length > 0 && workCentres(plant, problem),
  ];
}

function columnsView(columns) {
  const use = ({ use, role }) => (role ? `Read as ${role.replaceAll("_", " ")}` : USES[use]);
  const headings = [
    textColumn("File", (own) => own.file),
    textColumn("Column", (own) => own.heading || own.column),
    textColumn("Use", use),
  ];
  const table = new PagedTable("Columns", headings, columns, 15);
  const search = table.search("Find a column", (own) => `${own.file} ${own.heading} ${use(own)}`);
  return el("div", { class: "stack" }, search, table.element);
}

class Plant {
  constructor({ items }) {
    this.items = new Map(items.map((item) => [item.id, item]));
    this.ways = items.flatMap(waysOf);
    this.parents = new Map(items.map(({ id }) => [id, new Set()]));
    for (const way of this.ways) for (const [id] of linesOf(way)) this.parents.get(id).add(way.item);
  }
}

/** An item's sources: the fields of each, with its `item`, `kind`, `sourceId` and `source` in words. */
export function waysOf(item) {
  return (item.sources ?? [item]).flatMap((own) => {
    const kind = Object.keys(KINDS).find((name) => own[name]);
    const source = item.sources && { source: named(own), sourceId: own.id };
    return kind ? { ...own[kind], item: item.id, kind, ...source } : [];
  });
}

const linesOf = (way) => Object.entries(way.components ?? {});
export const named = ({ id, name }) => (name ? `${id} · ${name}` : id);
const supplyOf = (item) => [...new Set(waysOf(item).map((way) => KINDS[way.kind].verb))].join(", ");

/** A series as one number, or from its least to its largest. */
function range(series = 0) {
  const [least, most] = [Math.min(...[series].flat()), Math.max(...[series].flat())];
  return least === most ? quantity(least) : `${quantity(least)} to ${quantity(most)}`;
}

function counts({ items, ways }, { periods, plant }) {
  const [made, bought] = ["make", "buy"].map(
    (kind) => new Set(ways.filter((way) => way.kind === kind).map((way) => way.item)).size,
  );
  const suppliers = new Set(ways.filter((way) => way.kind === "buy" && way.source).map((way) => way.source));
  const steps = sum(ways.map((way) => way.operations?.length ?? 0));
  const figures = [
    ["Items", items.size, `${whole(made)} made, ${whole(bought)} bought`],
    ["Lines in bills", sum(ways.map((way) => linesOf(way).length))],
    ["Work centres", plant.resources?.length ?? 0, count(steps, "operation")],
    ["Suppliers", suppliers.size],
    ["Periods", periods.length, `${periods[0]} to ${periods.at(-1)}`],
  ];
  return tiles(figures.map(([title, number, detail]) => [title, whole(number), detail]));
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
  show(rows[0]);
  const search = table.search("Find an item", named);
  return card("Items and their bills", search, el("div", { class: "pair" }, table.element, detail));
}

function itemDetail(plant, item, link) {
  const parents = [...plant.parents.get(item.id)].map((id) => el("li", {}, link(plant.items.get(id))));
  const facts = [
    item.unit && `Counted in ${item.unit}.`,
    `Holding costs ${range(item.holding_cost)} a period.`,
    item.shelf_life !== undefined && `Keeps for ${range(item.shelf_life)} further periods.`,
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
    way.lead_time_days === undefined
      ? `lead time ${range(way.lead_time)} ${way.lead_time === 1 ? "period" : "periods"}`
      : `lead time ${count(way.lead_time_days, "day")}`,
    way.unit_cost && `${range(way.unit_cost)} a unit`,
    ...prices,
    way.min_lot && `at least ${quantity(way.min_lot)}`,
    ...Object.entries(way.by_products ?? {}).map(([id, units]) => `gives ${quantity(units)} of ${id}`),
    way.yield < 1 && `yield ${quantity(100 * way.yield)}%`,
  ];
  const { done, joint } = KINDS[way.kind];
  return [
    el("strong", {}, [done, way.source ?? way.from].filter(Boolean).join(joint)),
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
