// The request that is planned: what was read, with the edits on top.

import { Refusal } from "../api.js";
import { cellEdits, cellFaults } from "./demand.js";
import { editedDemand } from "./edited_demand.js";
import { fieldFaults, typedValues } from "./fields.js";
import { edits } from "./inputs.js";
import { lastRead, readingEnded, readingState } from "./reading.js";
import { computed } from "./signals.js";

const [typedPlanning, typedSolving] = ["planning", "solving"].map(typedValues);

/** What is typed and cannot be read. */
export const typingFaults = computed(() => [...fieldFaults.value, ...cellFaults.value]);

/** The pins whose item, source and period the plant has now. */
export const pinsInUse = computed(() => {
  const { periods = [], plant } = lastRead.value?.problem ?? {};
  const items = new Map(plant?.items.map((item) => [item.id, item]));
  const exists = ({ item, source, period }) =>
    periods.includes(period) &&
    items.has(item) &&
    (!source || items.get(item).sources?.some(({ id }) => id === source));
  return new Map([...edits.pins.value].filter(([, pin]) => exists(pin)));
});

/** The method and the time limit: typed, or else the files' own. They are no part of the problem. */
export const solving = computed(() => {
  const { options: { method = "search", time_limit_seconds = 30 } = {}, orders } =
    lastRead.value?.problem ?? {};
  const chosen = { method, time_limit_seconds, ...typedSolving.value };
  return chosen.method === "own" && !orders ? { ...chosen, method } : chosen;
});

const request = computed(() => {
  const read = lastRead.value;
  const options = {
    ...read.request.options,
    terms: undefined,
    ...(read.problem.previous_orders && typedPlanning.value),
  };
  return { ...read.request, ...editedDemand(read, cellEdits.value), options };
});

/** { request, pins }, or null while the files are being read or anything is faulty. */
export const inputs = computed(() =>
  readingState.value === "read" && !typingFaults.value.length
    ? { request: request.value, pins: pinsInUse.value }
    : null,
);

/** The inputs, once what was just typed or dropped has been read. */
export async function readyInputs() {
  await readingEnded();
  if (inputs.peek()) return inputs.peek();
  throw Refusal.of(
    readingState.peek() === "empty"
      ? "Pick an example, or drop in your files."
      : "Nothing was done: first settle what is listed here.",
  );
}

/** The inputs as one request, with these further options. */
export function requestOf({ request, pins }, options) {
  const pinned = [...pins.values()].map((pin) => ({ ...pin, exact: true }));
  return {
    ...request,
    ...(pinned.length && { firm_orders: [...(request.firm_orders ?? []), ...pinned] }),
    options: { ...request.options, ...options },
  };
}
