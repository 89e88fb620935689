// What an ERP's tables do not say: the horizon, and the rates that planning weighs against each other.

import { el, field, fill, select } from "../view/dom.js";

const number = (attributes) => el("input", { type: "number", min: 0, step: "any", ...attributes });
const percent = (text) => Number(text) / 100;
const list = (text) => text.split(/[,;]/).flatMap((one) => one.trim() || []);
const LENGTHS = [
  ["", "Choose"],
  ["week", "Week"],
  ["month", "Month"],
  ["day", "Day"],
];
const FIELDS = [
  ["/periods/start", "First day", () => el("input", { type: "date" }), String],
  ["/periods/length", "A period is a", () => select(LENGTHS, ""), String],
  ["/periods/count", "Number of periods", () => number({ min: 1, step: 1 }), Number],
  ["/plant/defaults/holding_rate", "Holding, % of value a year", number, percent],
  ["/plant/defaults/order_cost", "Cost of an order", number, Number],
  ["/plant/defaults/setup_cost", "Cost of a set-up", number, Number],
  ["/plant/defaults/backlog_rate", "Lateness, % of value a year", number, percent],
  ["/plant/defaults/whole_units", "Whole units, such as pcs", () => el("input"), list],
  ["/plant/calendar/holidays", "Holidays, between commas", () => el("input"), list],
];
const MISSING = [
  ["/periods", "Fill in the horizon: its first day, and the length and number of its periods."],
  [
    "/plant/defaults/holding_rate",
    "The tables give no holding cost. Fill in what stock costs a year, in per cent of its value.",
  ],
];

export class TermsForm {
  #card;
  #fields;

  constructor(card, onchange) {
    this.#card = card;
    this.#fields = FIELDS.map(([path, label, build, read]) => ({ path, label, control: build(), read }));
    const controls = this.#fields.map(({ label, control }) => field(label, control));
    fill(card.querySelector(".terms"), controls).addEventListener("change", onchange);
  }

  set isShown(isShown) {
    this.#card.hidden = !isShown;
  }

  /** [steps, value] for each field that is filled in. An empty one leaves the files their say. */
  get settings() {
    const filled = this.#card.hidden ? [] : this.#fields.filter(({ control }) => control.value.trim());
    return filled.map(({ path, control, read }) => [path.split("/").slice(1), read(control.value)]);
  }

  /** The faults, with those about an empty field in the form's own words, once each. */
  reworded(faults) {
    const said = new Set();
    return faults.flatMap((fault) => {
      const isMissing = !this.#card.hidden && fault.code === "missing_field";
      const [, message] = (isMissing && MISSING.find(([path]) => fault.path.startsWith(path))) || [];
      if (!message) return fault;
      return !said.has(message) && said.add(message) ? { ...fault, message } : [];
    });
  }

  /** Marks the field that holds a fault, and gives a way to it. */
  blame({ path }) {
    const isAt = (own) => `${own.path}/`.startsWith(`${path}/`) || path.startsWith(`${own.path}/`);
    const found = !this.#card.hidden && path !== "/plant" && this.#fields.find(isAt);
    if (!found) return null;
    found.control.setAttribute("aria-invalid", true);
    return { link: { name: `Go to “${found.label}”`, focus: () => found.control.focus() } };
  }
}
