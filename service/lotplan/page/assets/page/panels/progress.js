// That files are being read, and what a running solve has found so far.

import { button, el, fill, note } from "../../view/dom.js";
import { statusBadge, tiles } from "../../view/status.js";
import { finePercent, roundMoney, whole, withUnit } from "../../view/words.js";
import { attempt } from "../actions.js";
import { readingState } from "../model/reading.js";
import { running } from "../model/runs.js";
import { effect } from "../model/signals.js";

const box = document.getElementById("progress");
const title = el("h2", { "aria-live": "polite" });
const stop = button("Stop, and keep the best so far", () => attempt(() => running.peek().stop()));
const cancel = button("Cancel", () => running.peek().cancel());
const bar = el("progress", { "aria-label": "Time used" });
const soFar = el("div");
const remark = note();

fill(box, el("header", {}, title, el("div", { class: "tools" }, stop, cancel)), bar, soFar, remark);

effect(() => {
  document.getElementById("reading").hidden = readingState.value !== "reading";
});

effect(() => {
  const run = running.value;
  box.hidden = !run;
  if (!run) return;
  if (title.textContent !== run.title) fill(title, run.title);
  stop.disabled = run.job?.state !== "running" || run.isStopped;
  const seconds = run.job?.seconds ?? 0;
  Object.assign(bar, { max: run.limit ?? 1, value: seconds });
  fill(soFar, tiles(figures(run, seconds)));
  fill(
    remark,
    run.isLost
      ? "The server cannot be reached. The work goes on there, and the page keeps trying."
      : run.job?.state === "queued" && "Waiting for a free solver.",
  );
});

function figures({ job, limit, currency }, seconds) {
  const { status, cost = null, lower_bound: bound = null } = job ?? {};
  return [
    ["Time", `${whole(Math.floor(seconds))} s`, limit && `of at most ${limit} s`],
    [
      "Best plan so far",
      cost === null ? "–" : withUnit(roundMoney(cost), currency),
      status ? statusBadge(status) : "looking",
    ],
    bound === null
      ? ["Proven gap", "–", "no bound yet"]
      : [
          "Proven gap",
          finePercent(cost > 0 ? Math.max(0, 1 - bound / cost) : 0),
          `lower bound ${roundMoney(bound)}`,
        ],
  ];
}
