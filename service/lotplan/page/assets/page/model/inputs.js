// What the planner has given: the files, and the edits on top of them. Only the planner's actions write here.

import { batch, computed, signal } from "./signals.js";

/** { file, part, json, isPlant }. `part` is "" until it is known. */
export const files = signal([]);

/** Each is a map, from a key to an edit. */
export const edits = {
  /** A field's name → its text. */
  typed: signal(new Map()),
  /** In the order given: { label, setting }, the answers to questions about the files. */
  answers: signal(new Map()),
  /** { item, layer, period, end, text }, the cells of the demand grid. */
  cells: signal(new Map()),
  /** { item, source, period, quantity }, the lots that are to stay as they are. */
  pins: signal(new Map()),
  /** { title, texts }, the kind of each scenario and what was entered for it, by its name. */
  scenarios: signal(new Map()),
};

export const editCount = computed(() => Object.values(edits).reduce((all, own) => all + own.value.size, 0));

/** Sets each [key, edit] of one kind; an edit that is undefined is taken back. */
export function edit(kind, ...entries) {
  const changed = new Map(kind.peek());
  for (const [key, value] of entries) value === undefined ? changed.delete(key) : changed.set(key, value);
  kind.value = changed;
}

export function clearEdits(kinds = Object.values(edits)) {
  batch(() => kinds.forEach((kind) => (kind.value = new Map())));
}

export function lotKey({ item, source, period }) {
  return JSON.stringify([item, source, period]);
}
