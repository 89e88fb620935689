// One plan, with what needs action first.

import { attentionViews, bottlenecksView, levelView } from "./attention.js";
import { costView } from "./cost.js";
import { el } from "./dom.js";
import { itemsView } from "./items.js";
import { loadView } from "./load.js";
import { ordersView } from "./orders.js";
import { actionsView, changesView } from "./replanning.js";
import { statusView } from "./status.js";

export function planView(answer, actions) {
  return el(
    "div",
    { class: "stack" },
    statusView(answer, actions),
    attentionViews(answer),
    actionsView(answer),
    changesView(answer),
    el(
      "div",
      { class: "pair" },
      costView(answer),
      el("div", { class: "stack" }, bottlenecksView(answer), levelView(answer, "note", "Warnings")),
    ),
    itemsView(answer),
    loadView(answer),
    ordersView(answer),
  );
}
