// Carries out what the planner asks for, and keeps why the last thing failed.

import { edits } from "./model/inputs.js";
import { inputs } from "./model/request.js";
import { effect, signal } from "./model/signals.js";

/** Null, or { error, retry }. It goes with the next action, or when the inputs or the scenarios change. */
export const failure = signal(null);

effect(() => {
  inputs.value;
  edits.scenarios.value;
  failure.value = null;
});

export async function attempt(action) {
  failure.value = null;
  try {
    await action();
  } catch (error) {
    failure.value = { error, retry: () => attempt(action) };
  }
}
