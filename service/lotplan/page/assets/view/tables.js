// Tables. A column is { title, cell(row), numeric, sortBy(row), isPeriod, printed(row) }; the first one heads its
// row. In print a column shows `printed` if it has that, and is left out if that is null.

import { button, el, field, fill, folded } from "./dom.js";
import { quantity, whole } from "./words.js";

const PERIODS_IN_PRINT = 14; // side by side
const tables = new WeakMap(); // by element

addEventListener("beforeprint", () => {
  for (const element of document.querySelectorAll(".table"))
    if (element.offsetParent) tables.get(element).drawForPrint();
});
addEventListener("afterprint", () => document.querySelectorAll(".printed").forEach((copy) => copy.remove()));

/** All rows at once. */
export function table(label, columns, rows) {
  return new PagedTable(label, columns, rows, Math.max(rows.length, 1)).element;
}

/** A column for each period, with `cell(row, t)`. */
export function periodColumns(periods, cell) {
  return periods.map((title, t) => ({ title, numeric: true, isPeriod: true, cell: (row) => cell(row, t) }));
}

/** Rows of { label, values } against the periods. */
export function periodTable(label, periods, rows) {
  const columns = periodColumns(periods, (row, t) => quantity(row.values[t]));
  return table(label, [{ title: "Period", cell: (row) => row.label }, ...columns], rows);
}

/** A column of words, sorted as they read. */
export function textColumn(title, text, cell = text) {
  return { title, cell, sortBy: (row) => (text(row) ?? "").toLowerCase() };
}

export function numberColumn(title, number, format = quantity) {
  const cell = (row) => ((number(row) ?? null) === null ? "–" : format(number(row)));
  return { title, numeric: true, cell, sortBy: (row) => number(row) ?? 0 };
}

export function prose(...content) {
  return el("div", { class: "prose" }, content);
}

/** The messages of these findings, folded under `summary`. */
export function foldedMessages(summary, findings) {
  const columns = [{ title: "Message", cell: ({ message }) => prose(message) }];
  return folded(summary, () => new PagedTable("Messages", columns, findings, 10).element);
}

/** Draws one page of rows at a time, so that its size does not depend on the plant's. */
export class PagedTable {
  #columns;
  #pageSize;
  #body = el("tbody");
  #headings;
  #pager;
  #position = el("span", { role: "status" });
  #previous;
  #next;
  #all;
  #filters = new Map(); // by control
  #first = 0;
  #order = null;
  /** The rows that pass the filters, in the order shown. */
  rows = [];

  /** A column that is false is left out. */
  constructor(label, columns, rows, pageSize = 25) {
    this.#columns = columns.filter(Boolean);
    this.#pageSize = pageSize;
    this.#headings = this.#columns.map((own, c) => heading(own, own.sortBy && (() => this.#sort(c))));
    this.#previous = button("Previous", () => this.turnTo(this.#first - pageSize));
    this.#next = button("Next", () => this.turnTo(this.#first + pageSize));
    this.#pager = el("div", { class: "pager" }, this.#position, this.#previous, this.#next);
    const scroll = { class: "scroll", role: "group", "aria-label": label, tabindex: 0 };
    this.element = el(
      "div",
      { class: "table" },
      el("div", scroll, grid(this.#headings, this.#body)),
      this.#pager,
    );
    tables.set(this.element, this);
    this.show(rows);
  }

  show(rows = this.#all) {
    this.#all = rows;
    const active = [...this.#filters].filter(([control]) => control.value);
    this.rows = rows.filter((row) => active.every(([control, passes]) => passes(row, control.value)));
    if (this.#order) this.rows.sort(this.#order);
    this.turnTo(0);
    this.element.dispatchEvent(new Event("shown"));
  }

  /** A labelled control. While it has a value, only the rows for which `passes(row, value)` are shown. */
  filter(label, control, passes) {
    this.#filters.set(control, passes);
    control.addEventListener("input", () => this.show());
    return field(label, control);
  }

  /** A field that finds the rows whose `text(row)` has all the words typed. */
  search(label, text) {
    return this.filter(label, el("input", { type: "search", placeholder: " " }), (row, typed) => {
      const own = text(row).toLowerCase();
      return typed
        .toLowerCase()
        .split(" ")
        .every((word) => own.includes(word));
    });
  }

  /** Draws the page that holds the row with this index; without one, the same page again. */
  turnTo(index = this.#first) {
    const total = this.rows.length;
    this.#first = index - (index % this.#pageSize);
    const last = Math.min(this.#first + this.#pageSize, total);
    fill(this.#body, lines(this.#columns, this.rows.slice(this.#first, last)));
    fill(this.#position, total ? `${whole(this.#first + 1)}–${whole(last)} of ${whole(total)}` : "No rows");
    const focused = document.activeElement;
    this.#previous.disabled = this.#first === 0;
    this.#next.disabled = last === total;
    this.#previous.hidden = this.#next.hidden = total <= this.#pageSize;
    this.#pager.hidden = total > 0 && total <= this.#pageSize;
    // A disabled button would drop the keyboard's place.
    if (focused.disabled && this.#pager.contains(focused)) this.#pager.querySelector(":enabled")?.focus();
  }

  /** Adds a copy with every row, and with the periods in blocks that fit the paper. */
  drawForPrint() {
    const columns = this.#columns
      .filter((column) => column.printed !== null)
      .map((column) => ({ ...column, cell: column.printed ?? column.cell }));
    const [fixed, periods] = [false, true].map((is) => columns.filter((own) => Boolean(own.isPeriod) === is));
    const blocks = [];
    do blocks.push([...fixed, ...periods.splice(0, PERIODS_IN_PRINT)]);
    while (periods.length);
    const draw = (block) =>
      grid(
        block.map((own) => heading(own)),
        el("tbody", {}, lines(block, this.rows)),
      );
    this.element.querySelector(":scope > .printed")?.remove();
    this.element.append(el("div", { class: "printed" }, blocks.map(draw)));
  }

  #sort(c) {
    const sign = this.#headings[c].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of this.#headings) other.removeAttribute("aria-sort");
    this.#headings[c].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const key = this.#columns[c].sortBy;
    this.#order = (a, b) => sign * (key(a) < key(b) ? -1 : Number(key(a) > key(b)));
    this.show();
  }
}

function grid(headings, body) {
  return el("table", {}, el("thead", {}, el("tr", {}, headings)), body);
}

function heading({ title, numeric, isPeriod }, sort) {
  // With the year on a line of its own, twice as many periods fit.
  const [, year, rest] = (isPeriod && title.match(/^(\d{4}-)(.+)/)) || [];
  if (year) return el("th", { scope: "col", class: "number" }, el("span", { class: "year" }, year), rest);
  return el("th", { scope: "col", class: numeric && "number" }, sort ? button(title, sort) : title);
}

function lines(columns, rows) {
  const cell = (row, column, c) =>
    c
      ? el("td", { class: column.numeric && "number" }, column.cell(row))
      : el("th", { scope: "row" }, el("div", { class: "name" }, column.cell(row)));
  return rows.map((row) =>
    el(
      "tr",
      { class: row.emphasis && "emphasis" },
      columns.map((column, c) => cell(row, column, c)),
    ),
  );
}
