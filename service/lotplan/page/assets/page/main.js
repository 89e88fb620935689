// The planner's page: reads the files, runs the methods, and shows what comes back.

import { findingList } from "../view/attention.js";
import { comparisonView } from "../view/comparison.js";
import { card, el, fill } from "../view/dom.js";
import { planView } from "../view/plan.js";
import { METHODS } from "../view/words.js";
import * as api from "./api.js";
import { planDownloads, requestDownloads } from "./downloads.js";
import { clearFaults, showFaults } from "./faults.js";
import { DemandGrid } from "./grid.js";
import { plantView } from "./plant.js";
import { watch } from "./progress.js";
import { Sources } from "./sources.js";
import { clearTabs, openTab, outdateResults, showTab } from "./tabs.js";
import { TermsForm } from "./terms.js";

const byId = (id) => document.getElementById(id);
const sources = new Sources(byId("file-list"), () => attempt(read));
const terms = new TermsForm(byId("terms"), () => attempt(read));
const methodChoice = byId("settings").elements.method;
const offered = { method: "search", time_limit_seconds: 30, frozen_periods: 0, stability: 0.01 };
let problem = null; // the canonical request, as the service read it
let grid = null;
let gridSource = null;
let edits = 0;
let work = new AbortController(); // reading or planning; a new one ends the last
let check = new AbortController(); // of the grid's cells

async function attempt(action) {
  try {
    await action();
  } catch (error) {
    if (error.name === "AbortError") return;
    if (!(error instanceof api.Refusal)) reportError(error);
    const faults = error.faults ?? [{ path: "", message: `The page failed: ${error.message}` }];
    showFaults(terms.reworded(faults), locate, error.isPassing && (() => attempt(action)));
  }
}

function locate(steps, fault) {
  const cell = problem && grid.blame(steps);
  if (cell) return { link: { name: `Go to ${cell.name}`, focus: () => openTab("demand") && cell.focus() } };
  if (problem && steps.join("/") === "options/time_limit_seconds") {
    byId("time-limit").setAttribute("aria-invalid", true);
    return { link: { name: "Go to the time limit", focus: () => byId("time-limit").focus() } };
  }
  return terms.blame(fault) ?? sources.blame(steps, fault);
}

function begin() {
  work.abort();
  work = new AbortController();
  clearFaults();
  return work.signal;
}

function allowRuns(allowed) {
  byId("plan").disabled = byId("compare").disabled = !allowed;
}

function currentRequest() {
  const request = { ...problem, demand: grid.demand };
  if (problem.previous_orders) {
    const [frozen, percent] = ["frozen-periods", "stability"].map((id) => byId(id).valueAsNumber || 0);
    request.options = { ...problem.options, frozen_periods: frozen, stability: percent / 100 };
  }
  return request;
}

async function read() {
  const signal = begin();
  check.abort();
  problem = null;
  allowRuns(false);
  clearTabs();
  if (sources.plantName !== `${byId("example").value}.json`) byId("example").value = "";
  terms.isShown = sources.hasTables;
  if (sources.isEmpty) return;
  const answer = await api.validate(await sources.form(terms.settings), signal);
  problem = answer.problem;

  // Edits outlive a new stock file, but not a new forecast.
  const source = JSON.stringify([
    problem.periods,
    answer.demand_parts ?? problem.demand,
    problem.plant.items.map(({ id }) => id),
  ]);
  if (source !== gridSource) grid = new DemandGrid(answer, onEdit, (refusal) => showFaults(refusal.faults));
  gridSource = source;

  offerSettings(problem);
  showTab("demand", [
    !sources.hasTables &&
      answer.warnings.length > 0 &&
      card("Worth checking", null, findingList(answer.warnings)),
    grid.element,
    el("div", { class: "tools" }, requestDownloads(currentRequest, attempt)),
  ]);
  showTab("plant", plantView(answer, requestDownloads(currentRequest, attempt), sources.hasTables));
  if (!sources.hasTables) openTab("demand");
  allowRuns(true);
}

/** The request's own settings are taken when they are new, and otherwise the planner's choice stays. */
function offerSettings({ options = {}, orders, previous_orders }) {
  for (const [name, control, shown = (value) => value] of [
    ["method", methodChoice],
    ["time_limit_seconds", byId("time-limit")],
    ["frozen_periods", byId("frozen-periods")],
    ["stability", byId("stability"), (share) => Number((100 * share).toPrecision(12))],
  ]) {
    if (options[name] !== undefined && options[name] !== offered[name])
      control.value = shown((offered[name] = options[name]));
  }
  byId("replanning").hidden = !previous_orders;
  for (const input of byId("replanning").querySelectorAll("input")) input.disabled = !previous_orders;
  byId("methods").lastElementChild.hidden = !orders;
  if (!orders && methodChoice.value === "own") methodChoice.value = "search";
}

function onEdit() {
  edits += 1;
  outdateResults();
  check.abort();
  check = new AbortController();
  attempt(async () => {
    await settleGrid(check.signal);
    clearFaults();
  });
}

function settleGrid(signal) {
  return grid.settle(async (demand) => (await api.validate({ ...problem, demand }, signal)).problem.demand);
}

/** Runs the methods in turn, then calls `show(plans, open, isOutdated)`. */
async function run(methods, show) {
  const signal = begin();
  await settleGrid(signal);
  const [request, limit, edition] = [currentRequest(), byId("time-limit").valueAsNumber, edits];
  const open = (answer) =>
    showTab("plan", planView(answer, planDownloads(request, answer, attempt)), edition !== edits).focus();
  const plans = [];
  allowRuns(false);
  try {
    for (const method of methods) {
      const step = methods.length > 1 ? ` (${plans.length + 1} of ${methods.length})` : "";
      const job = {
        title: `Planning: ${METHODS.get(method)}${step}`,
        limit,
        currency: request.plant.currency,
        cancel: () => work.abort(),
      };
      const asked = method === "optimal" ? startingFrom(request, new Map(plans).get("search")) : request;
      plans.push([
        method,
        await watch(job, (onProgress) => api.plan(asked, method, limit, signal, onProgress)),
      ]);
    }
  } finally {
    allowRuns(Boolean(problem));
    if (plans.length < methods.length) byId("plan").focus({ preventScroll: true });
  }
  show(plans, open, edition !== edits);
  if (byId("tabs").offsetTop > innerHeight / 2) byId("tabs").scrollIntoView();
}

/** With a short limit, an optimal solve could otherwise end above the search that it is compared with. */
function startingFrom(request, answer) {
  return answer ? { ...request, options: { ...request.options, warm_start: answer.orders } } : request;
}

function makePlan() {
  return run([methodChoice.value], ([[, answer]], open) => open(answer));
}

function compare() {
  const methods = [...METHODS.keys()].filter((method) => method !== "own" || problem.orders);
  return run(methods, (plans, open, isOutdated) =>
    showTab("comparison", comparisonView(plans, open), isOutdated).focus(),
  );
}

function addFiles(files) {
  if (files.length) attempt(() => sources.add(files));
}

byId("settings").addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(event.submitter === byId("compare") ? compare : makePlan);
});
byId("example").addEventListener("change", ({ target }) =>
  attempt(async () => {
    const name = target.value;
    const file = name && (await api.exampleFile(name));
    if (file && name === target.value) await sources.add([file]);
  }),
);
byId("files").addEventListener("change", ({ target }) => {
  addFiles([...target.files]);
  target.value = ""; // so that the same file, once mended, can be chosen again
});
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    if (type === "drop") addFiles([...event.dataTransfer.files]);
  });
}
attempt(async () => {
  const names = await api.exampleNames();
  fill(
    byId("example"),
    el("option", { value: "" }, "Choose one"),
    names.map((name) => el("option", { value: name }, name)),
  );
});
