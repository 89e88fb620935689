// What was worked out. Each result keeps the inputs that it came from, and stays until the planner replaces it.

import { groupBy, sum } from "../../view/figures.js";
import { lotKey } from "./inputs.js";
import { readingState } from "./reading.js";
import { inputs } from "./request.js";
import { signal } from "./signals.js";

/**
 * Each is null, or has its `inputs`. A plan and a what-if have their `answer`, and `file(type, list)` if the
 * service can give it in another form. A comparison has `plans`, by method. A plan changed by hand has the `original`.
 */
export const results = { plan: signal(null), comparison: signal(null), "what-if": signal(null) };

const PART_NAMES = {
  periods: "the horizon",
  plant: "the plant or its rates",
  demand: "the demand",
  forecast: "the demand",
  opening_stock: "the stock",
  receipts: "the receipts",
  firm_orders: "the firm orders",
  previous_orders: "the previous plan",
  orders: "your orders",
  options: "the settings",
};

/** Why a result no longer holds, in words; null if it does. */
export function staleness({ inputs: then, answer }) {
  const now = inputs.value;
  if (!now)
    return readingState.value === "reading"
      ? "The files are being read again; this was worked out before."
      : "This was worked out from earlier files or figures. The present ones cannot be planned yet.";
  const parts = Object.keys({ ...then.request, ...now.request }).filter(
    (part) => !isSame(then.request[part], now.request[part]),
  );
  const changed = parts.map(
    (part) => PART_NAMES[Object.keys(PART_NAMES).find((own) => part.startsWith(own))] ?? "other data",
  );
  if (!keepsPins(then.pins, now.pins, answer?.orders)) changed.push("the pinned orders");
  const list = new Intl.ListFormat("en-GB").format(new Set(changed));
  return changed.length ? `Out of date. Changed since this was worked out: ${list}.` : null;
}

function isSame(a, b) {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

/** Pinning an order as it stands in a plan leaves that plan as good as it was. */
function keepsPins(then, now, orders = []) {
  const lots = groupBy(
    orders.filter(({ firm }) => !firm),
    lotKey,
  );
  const quantityOf = (key) =>
    then.get(key)?.quantity ?? sum((lots.get(key) ?? []).map(({ quantity }) => quantity));
  return (
    [...then.keys()].every((key) => now.has(key)) &&
    [...now].every(([key, pin]) => pin.quantity === quantityOf(key))
  );
}
