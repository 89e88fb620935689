// The service's public routes. Addresses are relative, so the page also works under a proxy's prefix.

import { askForKey, keyHeaders } from "./key.js";

/** Why something could not be done, as faults { path, message }. A passing one is worth another try. */
export class Refusal extends Error {
  constructor(faults, isPassing = false) {
    super(faults[0].message);
    this.faults = faults;
    this.isPassing = isPassing;
  }

  static passing(message) {
    return new Refusal([{ path: "", message }], true);
  }

  static of(message, path = "") {
    return new Refusal([{ path, message }]);
  }
}

export async function exampleNames() {
  return (await (await call("examples")).json()).examples;
}

export async function exampleFile(name) {
  return new File([await (await call(`examples/${encodeURIComponent(name)}`)).blob()], `${name}.json`);
}

/** The part that a file of each name is taken for, or null. */
export async function partsNamed(names) {
  const query = new URLSearchParams(names.map((name) => ["name", name]));
  return (await (await call(`parts?${query}`)).json()).parts;
}

/** `request` is a canonical request, or a form of files. */
export async function validate(request, signal) {
  return (await post("validate", request, "application/json", signal)).json();
}

/** The answer of one method; "own" prices the request's orders. */
export async function plan(request, method, seconds, signal, onProgress) {
  if (method === "own") return (await post("cost", request, "application/json", signal)).json();
  const optimal = method === "optimal";
  const options = { ...request.options, time_limit_seconds: seconds, ...(!optimal && { method }) };
  const route = optimal ? "plan/optimal" : "plan/heuristic";
  const response = await post(
    route,
    { ...request, orders: undefined, options },
    "application/x-ndjson",
    signal,
  );
  for await (const line of lines(response)) {
    if (line.answer) return line.answer;
    if (line.problem) throw new Refusal(line.problem.errors);
    if (line.progress) onProgress(line.progress);
  }
  throw Refusal.passing("The connection closed before the plan arrived.");
}

/** These very orders as a file. Planning again might give others. */
export async function planFile(request, orders, mediaType) {
  return (await post("cost", { ...request, orders }, mediaType)).blob();
}

/** A request as a workbook to edit. */
export async function plantFile(request, mediaType) {
  return (await post("validate", request, mediaType)).blob();
}

function post(route, request, accept, signal) {
  const isForm = request instanceof FormData;
  const headers = { Accept: accept, ...(!isForm && { "Content-Type": "application/json" }) };
  return call(route, { method: "POST", headers, body: isForm ? request : JSON.stringify(request), signal });
}

async function call(route, init = {}) {
  const response = await fetch(route, { ...init, headers: { ...init.headers, ...keyHeaders() } }).catch(lost);
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({})); // a proxy's refusal is not JSON
  if (response.status === 401) {
    if (await askForKey()) return call(route, init);
    throw Refusal.passing("This server does nothing without a key.");
  }
  if (problem.errors) throw new Refusal(problem.errors, response.status >= 500);
  throw Refusal.passing(`The server answered with status ${response.status}.`);
}

function lost(error) {
  throw error.name === "AbortError"
    ? error
    : Refusal.passing("The server cannot be reached. Check that it is running.");
}

async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (;;) {
    const { value, done } = await reader.read().catch(lost);
    if (done) return;
    const pieces = value.split("\n");
    pieces[0] = rest + pieces[0];
    rest = pieces.pop();
    yield* pieces.filter(Boolean).map((piece) => JSON.parse(piece));
  }
}
