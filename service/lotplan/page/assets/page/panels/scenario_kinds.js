// What a planner can ask "what if" about. Each kind has its fields, and makes a scenario of /what-if from them.

import { groupBy } from "../../view/figures.js";
import { layersOf } from "../model/demand.js";
import { numberIn, Unreadable, wholeIn } from "../model/values.js";
import { named, waysOf } from "./plant.js";

const number = (label, read = numberIn) => ({ label, read });
const date = (label) => ({ label, type: "date" });
const choice = (label, options) => ({ label, options });

/**
 * The scenario that a planner's `texts`, by label, make of the kind with this `title`. A scenario repeats figures
 * of the plant, such as the hours of the other periods, so it is made anew for each run.
 */
export function scenarioOf(kinds, { title, texts }) {
  const valueOf = ({ label, options, read = String }) => {
    if (!Object.hasOwn(texts, label)) throw new Unreadable(`The plant now needs “${label}” for this.`);
    const chosen = options?.find(([, words]) => words === texts[label]);
    if (options && !chosen) throw new Unreadable(`The plant has no “${texts[label]}” for this now.`);
    return options ? chosen[0] : read(texts[label]);
  };
  const kind = kinds.get(title);
  if (!kind) throw new Unreadable("The plant has nothing of this kind now.");
  return kind.scenario(...kind.fields.map(valueOf));
}

/** By title, { fields, scenario(...values) } for the kinds that apply to this reading of the files. */
export function scenarioKinds(read) {
  const { request, problem, period_dates: dates } = read;
  const isSold = ({ id }) => Object.values(layersOf(read)).some((byItem) => Object.hasOwn(byItem, id));
  const { items, resources = [] } = request.plant;
  const item = choice(
    "Item",
    items.toSorted((a, b) => isSold(b) - isSold(a)).map((own) => [own.id, named(own)]),
  );
  const period = (label) =>
    choice(
      label,
      problem.periods.map((own) => [own, own]),
    );
  const when = dates ? date("Wanted on") : period("Wanted in");
  const row = (id, own, quantity, due) => ({ id, item: own, quantity, [dates ? "date" : "period"]: due });
  const centre = choice(
    "Work centre",
    resources.map((own) => [own, named(own)]),
  );
  const ways = items.flatMap((own) =>
    waysOf(own).map((way) => [way, [named(own), way.source].filter(Boolean).join(", from ")]),
  );
  const bought = ways.filter(([way]) => way.kind === "buy");
  const isInDays = dates && !ways.some(([way]) => way.lead_time);
  const numbered = numberedRows(request);
  const order = choice(
    "Order",
    [...groupBy(numbered, (own) => [own.id, own.customer, own.item].filter(Boolean).join(", "))].flatMap(
      ([words, lines]) =>
        lines.map((own) => [
          own,
          lines[1] ? `${words}, ${own.quantity} by ${own.date ?? own.period}` : words,
        ]),
    ),
  );

  const daily = {
    fields: [centre, date("From"), date("To"), number("Hours a day")],
    scenario: ({ id }, from, to, hours) => ({
      name: `${id}: ${hours} h a day, ${[...new Set([from, to])].join(" to ")}`,
      plant: { resources: [{ id, exceptions: [{ from, to, hours_per_day: hours }] }] },
    }),
  };
  const byPeriod = {
    fields: [centre, period("From"), period("To"), number("Hours a period")],
    scenario: ({ id, regular_hours: own }, from, to, hours) => {
      const [first, last] = [from, to].map((label) => problem.periods.indexOf(label));
      if (last < first) throw new Unreadable(`${to} is before ${from}.`);
      const series = problem.periods.map((_, t) => (first <= t && t <= last ? hours : (own[t] ?? own)));
      return {
        name: `${id}: ${hours} h a period, ${[...new Set([from, to])].join(" to ")}`,
        plant: { resources: [{ id, regular_hours: series }] },
      };
    },
  };
  const only = (kind, test) => {
    const own = centre.options.filter(([resource]) => test(resource));
    return own.length > 0 && { ...kind, fields: kind.fields.with(0, choice(centre.label, own)) };
  };
  const kinds = {
    "An enquiry: when could it ship?": {
      fields: [item, number("Quantity"), when],
      scenario: (id, quantity, due) => ({
        name: `Enquiry: ${quantity} of ${id} by ${due}`,
        enquiry: [row("Enquiry", id, quantity, due)],
      }),
    },
    "Other hours on some days": only(daily, (resource) => resource.regular_hours === undefined),
    "Other hours in some periods": only(byPeriod, (resource) => resource.regular_hours !== undefined),
    "Another lead time": {
      fields: [choice("Item", ways), number(isInDays ? "Days" : "Periods", wholeIn)],
      scenario: (way, time) => ({
        name: `${wayName(way)}: lead time of ${time} ${isInDays ? "days" : "periods"}`,
        plant: changed(way, { [isInDays ? "lead_time_days" : "lead_time"]: time }),
      }),
    },
    "Another price": bought.length > 0 && {
      fields: [choice("Item", bought), number("Price a unit")],
      scenario: (way, cost) => ({
        name: `${wayName(way)} at ${cost}`,
        plant: changed(way, { unit_cost: cost, ...(way.price_breaks && { price_breaks: [] }) }),
      }),
    },
    "A further order": {
      fields: [item, number("Quantity"), when],
      scenario: (id, quantity, due) => ({
        name: `Order: ${quantity} of ${id} by ${due}`,
        demand: [row("New order", id, quantity, due)],
      }),
    },
    "A customer changes an order": numbered.length > 0 && {
      fields: [order, number("Quantity, or 0 to cancel"), when],
      scenario: (old, quantity, due) => {
        const { date: _date, period: _period, ...kept } = old;
        const otherLines = numbered.filter((own) => own.id === old.id && own !== old);
        const isAlone = otherLines.every((own) => own.item !== old.item);
        const line = isAlone ? old.item : `${old.item} of ${old.date ?? old.period}`;
        return {
          name: `${old.id}, ${line}: ${quantity ? `${quantity} by ${due}` : "cancelled"}`,
          without: [old.id],
          demand: [
            ...otherLines,
            ...(quantity ? [{ ...kept, ...row(old.id, old.item, quantity, due) }] : []),
          ],
        };
      },
    },
    "More or less of all demand": {
      fields: [number("Per cent of the present demand")],
      scenario: (percent) => ({ name: `${percent}% of the demand`, demand_factor: percent / 100 }),
    },
  };
  return new Map(Object.entries(kinds).filter(([, kind]) => kind));
}

function numberedRows(request) {
  return [request.demand, request.demand_rows]
    .filter(Array.isArray)
    .flat()
    .filter(({ id }) => id);
}

function wayName({ item, sourceId }) {
  return sourceId ? `${item} from ${sourceId}` : item;
}

/** A plant that changes these fields of one source. */
function changed({ item, sourceId, kind }, fields) {
  const own = { [kind]: fields };
  return { items: [{ id: item, ...(sourceId ? { sources: [{ id: sourceId, ...own }] } : own) }] };
}
