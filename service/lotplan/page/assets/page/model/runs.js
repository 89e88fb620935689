// Makes the results: plans, comparisons, what-ifs and the price of a changed plan.

import { METHODS } from "../../view/words.js";
import { Job, post } from "../api.js";
import { edits } from "./inputs.js";
import { readyInputs, requestOf, solving } from "./request.js";
import { results, staleness } from "./results.js";
import { signal } from "./signals.js";

/** Null, or the run under way: { title, limit, currency, job, isLost, stop(), cancel() }. */
export const running = signal(null);

export function makePlan() {
  return run(async (inputs, solve) => {
    const plan = await planWith(inputs, solving.peek().method, solve);
    return plan && keep("plan", plan);
  });
}

/** Each method's plan is kept as soon as it is made. */
export function compareMethods() {
  return run(async (inputs, solve) => {
    const methods = [...METHODS.keys()].filter((method) => method !== "own" || inputs.request.orders);
    const plans = new Map();
    for (const method of methods) {
      // With a short limit, an optimal solve could otherwise end above the search that it is compared with.
      const start = method === "optimal" ? { warm_start: plans.get("search").answer.orders } : {};
      const plan = await planWith(inputs, method, solve, start, ` (${plans.size + 1} of ${methods.length})`);
      if (plan) keep("comparison", { inputs, plans: new Map(plans.set(method, plan)), methods });
      if (!plan || running.peek().isStopped) break;
    }
    return plans.size > 0 && "comparison";
  });
}

/** Without `scenariosFor(request)`, the service tries more hours or space at each bottleneck. */
export function tryScenarios(scenariosFor) {
  return run(async (inputs, solve) => {
    const { method, time_limit_seconds } = solving.peek();
    const plan = results.plan.peek();
    const options = {
      time_limit_seconds,
      method: method === "own" ? "search" : method,
      ...(plan && !staleness(plan) && { warm_start: plan.answer.orders }),
    };
    const scenarios = scenariosFor && edits.scenarios.peek();
    const request = {
      ...requestOf(inputs, options),
      orders: undefined,
      scenarios: scenariosFor?.(inputs.request),
    };
    const result = await solve("Trying the scenarios", "what-if", request);
    return result && keep("what-if", { ...result, inputs, scenarios });
  });
}

/** The plan of these orders, priced and checked. */
export async function pricedPlan(inputs, orders, signal) {
  const file = (accept, list, signal) =>
    post("cost", { ...requestOf(inputs, { list }), orders }, { accept, signal });
  return { inputs, file, answer: await (await file(undefined, undefined, signal)).json() };
}

async function planWith(inputs, method, solve, further = {}, step = "") {
  if (method === "own") return pricedPlan(inputs, inputs.request.orders);
  const { time_limit_seconds } = solving.peek();
  const options = { time_limit_seconds, ...(method !== "optimal" && { method }), ...further };
  const route = method === "optimal" ? "plan/optimal" : "plan/heuristic";
  const request = { ...requestOf(inputs, options), orders: undefined };
  const result = await solve(`Planning: ${METHODS.get(method)}${step}`, route, request);
  return result && { ...result, inputs };
}

function keep(name, result) {
  results[name].value = result;
  return name;
}

/**
 * Calls `work(inputs, solve)`, unless a run is under way, and gives the name of the result that it made.
 * `solve(title, route, request)` gives { answer, file }, or null if the planner has cancelled.
 */
async function run(work) {
  if (running.peek()) return null;
  const cancelled = new AbortController();
  const tell = (news) => (running.value = { ...running.peek(), ...news });
  const solve = async (title, route, request) => {
    if (cancelled.signal.aborted) return null;
    const [limit, { currency }] = [request.options.time_limit_seconds, request.plant];
    tell({ title, limit, currency, job: null, stop: null });
    const job = await Job.submit(route, request);
    if (!(job instanceof Job)) return cancelled.signal.aborted ? null : { answer: job };
    const stop = async () => {
      await job.stop();
      if (running.peek()) tell({ isStopped: true });
    };
    tell({ stop });
    try {
      const answer = await job.answer(cancelled.signal, (news) =>
        tell(news ? { job: news, isLost: false } : { isLost: true }),
      );
      return answer && { answer, file: (type, list) => job.file(type, list) };
    } catch (error) {
      if (!cancelled.signal.aborted) throw error;
      job.stop().catch(() => {}); // out of reach, it ends at its time limit
      return null;
    }
  };
  tell({ title: "Reading the files", cancel: () => cancelled.abort() });
  try {
    return await work(await readyInputs(), solve);
  } finally {
    running.value = null;
  }
}
