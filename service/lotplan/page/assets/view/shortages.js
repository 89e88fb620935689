// Late demand by item, the worst first, with what holds it back.

import { card, el, folded, note } from "./dom.js";
import { groupBy, lookUp, shortagesOf } from "./figures.js";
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
]);

export function shortagesView(answer) {
  const items = [...groupBy(shortagesOf(answer), (shortage) => shortage.id).values()];
  const columns = [{ title: "What is late, and why", cell: (shortages) => describe(answer, shortages) }];
  return card(
    "Shortages",
    note(count(items.length, "item")),
    new PagedTable("Shortages by item", columns, items, 5).element,
  );
}

function describe({ periods, units }, shortages) {
  const [worst] = shortages;
  const amount = (value) => withUnit(quantity(value), lookUp(units, worst.id));
  const late = new Map(shortages.map((shortage) => [shortage.period, shortage]));
  const atEnd = late.get(periods.at(-1))?.amount ?? 0;
  const inFull = () => {
    const columns = [{ title: "Message", cell: (t) => el("div", { class: "prose" }, late.get(t).message) }];
    const when = periods.filter((period) => late.has(period));
    return new PagedTable("Messages", columns, when, 6).element;
  };
  // Of very many shortages, only some have their causes traced.
  const traced = shortages.find((shortage) => shortage.causes.length) ?? worst;
  return el(
    "div",
    { class: "prose" },
    el(
      "p",
      {},
      el("strong", {}, worst.id),
      ` is late in ${spans(late.keys(), periods)}: ${amount(worst.amount)} at worst, ${amount(atEnd)} at the end.`,
    ),
    el(
      "ul",
      { class: "causes" },
      reasons(traced, periods, amount).map((reason) => el("li", {}, reason)),
    ),
    folded("In full, by period", inFull),
  );
}

function reasons(shortage, periods, amount) {
  const causes = shortage.causes.map(({ code, id, periods: when }) =>
    [`Cause: ${id} ${CAUSES.get(code)}`, when.length ? ` in ${spans(when, periods)}.` : "."].join(""),
  );
  const missing = Object.entries(shortage.missing_hours).map(
    ([id, hours]) => `${quantity(hours)} h on ${id}`,
  );
  const proven = shortage.unavoidable
    ? "Proven unavoidable."
    : shortage.unavoidable_amount > 0 &&
      `${amount(shortage.unavoidable_amount)} of it is proven unavoidable.`;
  return [
    ...causes,
    missing.length > 0 &&
      `Meeting all demand up to ${shortage.period} needs at least another ${missing.join("; ")}.`,
    proven,
  ].filter(Boolean);
}
