// Late demand by item, the gravest first, with what holds it back.

import { card, el, folded, note } from "./dom.js";
import { labelOf, lateItems, lookUp, sourceLabel } from "./figures.js";
import { itemLink } from "./items.js";
import { PagedTable } from "./tables.js";
import { count, quantity, spans, withUnit } from "./words.js";

const CAUSES = new Map([
  ["lead_time", "has too long a lead time to arrive"],
  ["capacity", "has too few hours"],
  ["max_per_period", "is at its most for a period"],
  ["lot_size", "has no room for its smallest lot"],
  ["storage", "has no room for more"],
  ["max_stock", "is at its maximum stock"],
  ["not_planned", "is ordered less than the limits seem to allow"],
  ["frozen", "is frozen"],
]);

export function latenessView(answer) {
  const items = lateItems(answer);
  const columns = [{ title: "What is late, and why", cell: (entry) => describe(answer, entry) }];
  const { lateness, lateness_bound: bound } = answer.solver ?? {};
  return card(
    "Late demand",
    note(count(items.length, "item")),
    bound > 0 &&
      note(
        `The shortages add up to ${quantity(lateness)}, in weighted units and periods. ` +
          `Of that, ${bound < lateness ? quantity(bound) : "all"} is proven unavoidable.`,
      ),
    new PagedTable("Late demand by item", columns, items, 5).element,
  );
}

function describe(answer, entry) {
  const { periods } = answer;
  const amount = (value) => withUnit(quantity(value), lookUp(answer.units, entry.id));
  const shortages = answer.violations.filter(({ code, id }) => code === "demand_shortage" && id === entry.id);
  const late = lookUp(answer.late, entry.id);
  const when = periods.filter((_, t) => late[t] > 0);
  const inFull = () => {
    const columns = [{ title: "Message", cell: ({ message }) => el("div", { class: "prose" }, message) }];
    return new PagedTable("Messages", columns, shortages.length ? shortages : [entry], 6).element;
  };
  const worst = periods[late.indexOf(Math.max(...late))];
  return el(
    "div",
    { class: "prose" },
    el(
      "p",
      {},
      el("strong", {}, itemLink(answer, entry.id)),
      ` is late in ${spans(when, periods)}: ${amount(entry.amount)} at worst, ${amount(late.at(-1))} at the end.`,
      !shortages.length && " Customers wait, at its backlog cost.",
    ),
    el(
      "ul",
      { class: "causes" },
      entry.causes.map((cause) => el("li", {}, causeWords(answer, cause))),
      proofs(answer, entry, worst, amount).map((proof) => el("li", {}, proof)),
    ),
    folded(shortages.length ? "In full, by period" : "In full", inFull),
  );
}

function causeWords(answer, cause) {
  const { code, id, periods, path, source, run_hours, carry_over_helps, smallest_lot } = cause;
  const kind = { capacity: "resources", storage: "storages" }[code];
  const item = path.at(-1);
  const from = source ? ` from ${sourceLabel(answer, item, source)}` : "";
  const held = `${path.length > 1 ? "its component " : ""}${labelOf(answer, "items", item)}${from}`;
  return [
    `Cause: ${kind ? labelOf(answer, kind, id) : held} ${CAUSES.get(code)}`,
    kind && (source || path.length > 1) && ` for ${held}`,
    periods.length > 0 && ` in ${spans(periods, answer.periods)}`,
    ".",
    smallest_lot && ` Its smallest lot is ${quantity(smallest_lot)}.`,
    run_hours &&
      ` ${carry_over_helps ? "One" : "Its smallest"} run takes ${quantity(run_hours)} h, more than any period has.`,
    carry_over_helps && " With carry-over, it could go on in the next period.",
  ]
    .filter(Boolean)
    .join("");
}

function proofs(answer, entry, period, amount) {
  const missing = Object.entries(entry.missing_hours).map(
    ([id, hours]) => `${quantity(hours)} h on ${labelOf(answer, "resources", id)}`,
  );
  const proven = entry.unavoidable
    ? "Proven unavoidable."
    : entry.unavoidable_amount > 0 && `${amount(entry.unavoidable_amount)} of it is proven unavoidable.`;
  return [
    missing.length > 0 && `Meeting all demand up to ${period} needs at least another ${missing.join("; ")}.`,
    proven,
  ].filter(Boolean);
}
