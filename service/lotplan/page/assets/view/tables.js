// Tables. A column is { title, cell(row), numeric, sortBy(row) }; the first one heads its row.

import { button, el, fill } from "./dom.js";
import { quantity, whole } from "./words.js";

export function table(label, columns, rows, headings = columns.map((column) => heading(column))) {
  return el(
    "div",
    { class: "scroll", role: "group", "aria-label": label, tabindex: 0 },
    el("table", {}, el("thead", {}, el("tr", {}, headings)), el("tbody", {}, lines(columns, rows))),
  );
}

/** Rows of { label, values } against the periods. */
export function periodTable(label, periods, rows) {
  const columns = periods.map((title, t) => ({
    title,
    numeric: true,
    cell: (row) => quantity(row.values[t]),
  }));
  return table(label, [{ title: "Period", cell: (row) => row.label }, ...columns], rows);
}

/** Draws one page of rows at a time, so that its size does not depend on the plant's. */
export class PagedTable {
  #columns;
  #pageSize;
  #body;
  #headings;
  #pager;
  #position;
  #previous;
  #next;
  #rows = [];
  #first = 0;
  #order = null;

  constructor(label, columns, rows, pageSize = 25) {
    this.#columns = columns;
    this.#pageSize = pageSize;
    this.#headings = columns.map((column, c) => heading(column, column.sortBy && (() => this.#sort(c))));
    this.#position = el("span", { role: "status" });
    this.#previous = button("Previous", () => this.turnTo(this.#first - pageSize));
    this.#next = button("Next", () => this.turnTo(this.#first + pageSize));
    this.#pager = el("div", { class: "pager" }, this.#position, this.#previous, this.#next);
    this.element = el("div", {}, table(label, columns, [], this.#headings), this.#pager);
    this.#body = this.element.querySelector("tbody");
    this.show(rows);
  }

  show(rows) {
    this.#rows = this.#order ? rows.toSorted(this.#order) : rows;
    this.turnTo(0);
  }

  /** Draws the page that holds the row with this index. */
  turnTo(index) {
    const total = this.#rows.length;
    this.#first = index - (index % this.#pageSize);
    const last = Math.min(this.#first + this.#pageSize, total);
    fill(this.#body, lines(this.#columns, this.#rows.slice(this.#first, last)));
    fill(this.#position, total ? `${whole(this.#first + 1)}–${whole(last)} of ${whole(total)}` : "No rows");
    const focused = document.activeElement;
    this.#previous.disabled = this.#first === 0;
    this.#next.disabled = last === total;
    this.#previous.hidden = this.#next.hidden = total <= this.#pageSize;
    this.#pager.hidden = total > 0 && total <= this.#pageSize;
    // A disabled button would drop the keyboard's place.
    if (focused.disabled && this.#pager.contains(focused)) this.#pager.querySelector(":enabled")?.focus();
  }

  #sort(c) {
    const sign = this.#headings[c].getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of this.#headings) other.removeAttribute("aria-sort");
    this.#headings[c].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const key = this.#columns[c].sortBy;
    this.#order = (a, b) => sign * (key(a) < key(b) ? -1 : Number(key(a) > key(b)));
    this.show(this.#rows);
  }
}

function heading({ title, numeric }, sort) {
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
