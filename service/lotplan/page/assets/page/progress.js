// What a running solve has found so far.

import { button, el, fill } from "../view/dom.js";
import { statusBadge, tile } from "../view/status.js";
import { finePercent, money, whole, withUnit } from "../view/words.js";

const box = document.getElementById("progress");

/** Shows the progress that `run(onProgress)` reports, for as long as it runs. */
export async function watch({ title, limit, currency, cancel }, run) {
  const bar = el("progress", { max: limit, value: 0, "aria-label": "Time used" });
  const tiles = el("dl", { class: "tiles" });
  const began = performance.now();
  let best = {};
  const draw = () => {
    const { status, cost = null, lower_bound: bound = null } = best;
    bar.value = (performance.now() - began) / 1000;
    const figures = [
      ["Time", `${whole(Math.floor(bar.value))} s`, `of at most ${limit} s`],
      [
        "Best plan so far",
        cost === null ? "–" : withUnit(money(cost), currency),
        status ? statusBadge(status) : "looking",
      ],
      bound === null
        ? ["Proven gap", "–", "no bound yet"]
        : [
            "Proven gap",
            finePercent(cost > 0 ? Math.max(0, 1 - bound / cost) : 0),
            `lower bound ${money(bound)}`,
          ],
    ];
    fill(tiles, figures.map(tile));
  };
  const stop = button("Cancel", cancel);
  fill(box, el("header", {}, el("h2", { "aria-live": "polite" }, title), stop), bar, tiles);
  draw();
  box.hidden = false;
  stop.focus();
  const timer = setInterval(draw, 200);
  try {
    return await run((progress) => {
      best = progress;
      draw();
    });
  } finally {
    clearInterval(timer);
    box.hidden = true;
  }
}
