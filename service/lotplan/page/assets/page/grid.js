// The demand as it was read, in a grid that works like a spreadsheet's.

import { button, card, el, field, fill, note, select } from "../view/dom.js";
import { sum } from "../view/figures.js";
import { PagedTable } from "../view/tables.js";
import { count, quantity } from "../view/words.js";
import { Refusal } from "./api.js";

const MOST_CELLS = 2000; // drawn at once
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export class DemandGrid {
  #periods;
  #layers; // [what it is, item -> values]: the demand, or the orders and what they leave of the forecast
  #onEdit;
  #onRefusal;
  #table;
  #search;
  #undo;
  #adder;
  #rows; // a value that is not plainly a number stays text, for the service to read
  #shown;
  #cells = new Map(); // row -> { inputs, total }, as last drawn

  constructor({ problem: { periods, plant, demand }, demand_parts: parts }, onEdit, onRefusal) {
    this.#periods = periods;
    const layers = parts ? { Orders: parts.orders, "Remaining forecast": parts.forecast } : { "": demand };
    this.#layers = Object.entries(layers).map(([kind, byItem]) => [kind, new Map(Object.entries(byItem))]);
    this.#onEdit = onEdit;
    this.#onRefusal = onRefusal;
    this.#search = el("input", { type: "search", oninput: () => this.#draw() });
    this.#undo = button("Undo all edits", () => this.#undoEdits());
    this.#adder = select([["", "Choose an item"], ...plant.items.map(({ id }) => [id, id])], "");
    const columns = [
      { title: "Item", cell: (row) => row.item },
      ...(parts ? [{ title: "Of", cell: (row) => this.#layers[row.layer][0] }] : []),
      { title: "Total", numeric: true, cell: (row) => this.#total(row) },
      ...periods.map((title, t) => ({ title, numeric: true, cell: (row) => this.#input(row, t) })),
    ];
    this.#table = new PagedTable(
      "Demand by item and period",
      columns,
      [],
      2 * Math.min(12, Math.floor(MOST_CELLS / 2 / periods.length)), // an item's two rows stay together
    );
    const size = [
      count(plant.items.length, "item"),
      count(plant.resources?.length ?? 0, "resource"),
      count(periods.length, "period"),
    ];
    this.element = card(
      "Demand",
      [field("Item contains", this.#search), this.#undo],
      note(
        `The plant has ${size.join(", ")}. Type in a cell, move with the arrow keys, or paste a block from a spreadsheet.`,
        parts && " The plan serves the sum of an item’s two rows; editing one does not change the other.",
      ),
      el("div", { class: "grid" }, this.#table.element),
      el(
        "div",
        { class: "tools" },
        field("Demand for another item", this.#adder),
        button("Add a row", () => this.#addRow()),
      ),
    );
    this.#reset();
  }

  /** The sum of each item's rows. Text that is not read yet stands for the sum, and so is refused. */
  get demand() {
    const sums = new Map();
    const add = (a, b) => [a, b].find(isText) ?? a + b;
    for (const { item, values } of this.#rows)
      sums.set(item, sums.get(item)?.map((own, t) => add(own, values[t])) ?? [...values]);
    return Object.fromEntries(sums);
  }

  /** Has the cells' text made numbers by `read(demand)`, which gives a demand as the service reads it. */
  async settle(read) {
    for (const layer of this.#layers.keys()) {
      const rows = this.#rows.filter((row) => row.layer === layer);
      if (!rows.some((row) => row.values.some(isText))) continue;
      const sent = new Map(rows.map((row) => [row.item, [...row.values]]));
      const numbers = new Map(Object.entries(await read(Object.fromEntries(sent))));
      for (const row of rows) {
        row.faulty.clear();
        row.values.forEach((value, t) => {
          if (isText(value) && value === sent.get(row.item)[t]) this.#set(row, t, numbers.get(row.item)?.[t] ?? 0);
        });
      }
    }
  }

  /** Marks the cell that a path ["demand", item, period index] points at, and gives its name and a way to it. */
  blame([part, item, t]) {
    const rows = this.#rows.filter((one) => one.item === item);
    const row = rows.find((one) => isText(one.values[t])) ?? rows[0];
    if (part !== "demand" || !row || !this.#periods[t]) return null;
    row.faulty.add(Number(t));
    this.#set(row, Number(t), row.values[t]);
    return { name: `${row.name}, ${this.#periods[t]}`, focus: () => this.#reveal(row, Number(t)) };
  }

  #rowsOf(item) {
    return this.#layers.map(([kind, byItem], layer) => {
      const read = byItem.get(item) ?? this.#periods.map(() => 0);
      const name = kind ? `${item}, ${kind.toLowerCase()}` : item;
      return { item, layer, name, read, values: [...read], faulty: new Set() };
    });
  }

  #reset() {
    const items = new Set(this.#layers.flatMap(([, byItem]) => [...byItem.keys()]));
    this.#rows = [...items].flatMap((item) => this.#rowsOf(item));
    this.#undo.hidden = true;
    this.#draw();
  }

  #undoEdits() {
    this.#reset();
    this.#search.focus();
    this.#onEdit();
  }

  #draw() {
    const text = this.#search.value.trim().toLowerCase();
    this.#shown = this.#rows.filter((row) => row.item.toLowerCase().includes(text));
    this.#cells.clear();
    this.#table.show(this.#shown);
  }

  #input(row, t) {
    const input = el("input", {
      size: 1,
      inputmode: "decimal",
      tabindex: t === 0 ? 0 : -1, // Tab goes from row to row, and so out of the grid
      "aria-label": `${row.name}, ${this.#periods[t]}`,
      onfocus: () => input.select(),
      onchange: () => this.#edit(row, t, [[input.value]]),
      onkeydown: (event) => this.#onKey(event, row, t),
      onpaste: (event) => this.#onPaste(event, row, t),
    });
    this.#cells.get(row).inputs[t] = input;
    this.#drawCell(row, t);
    return input;
  }

  #total(row) {
    this.#cells.set(row, { inputs: [], total: el("strong", {}, totalOf(row)) });
    return this.#cells.get(row).total;
  }

  #set(row, t, value) {
    row.values[t] = value;
    if (!this.#cells.has(row)) return;
    this.#drawCell(row, t);
    fill(this.#cells.get(row).total, totalOf(row));
  }

  #drawCell(row, t) {
    const [{ inputs }, value] = [this.#cells.get(row), row.values[t]];
    inputs[t].value = value;
    inputs[t].style.setProperty("--digits", Math.min(String(value).length, 16));
    inputs[t].classList.toggle("edited", value !== row.read[t]);
    inputs[t].setAttribute("aria-invalid", row.faulty.has(t));
  }

  #edit(corner, start, block) {
    const first = this.#shown.indexOf(corner);
    if (
      first + block.length > this.#shown.length ||
      block.some((line) => start + line.length > this.#periods.length)
    ) {
      const size = `${count(block.length, "row")} by ${count(block[0].length, "column")}`;
      return this.#onRefusal(
        Refusal.of(`Nothing was pasted: ${size} do not fit from this cell on. Copy the quantities alone.`),
      );
    }
    block.forEach((line, down) =>
      line.forEach((text, right) => {
        const row = this.#shown[first + down];
        row.faulty.delete(start + right);
        this.#set(row, start + right, plainNumber(text.trim()));
      }),
    );
    this.#undo.hidden = false;
    this.#onEdit();
  }

  #onPaste(event, row, t) {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    this.#edit(
      row,
      t,
      text
        .replace(/\r?\n$/, "")
        .split(/\r?\n/)
        .map((line) => line.split("\t")),
    );
  }

  #onKey(event, row, t) {
    const { key, target } = event;
    if (key === "Escape") target.value = row.values[t];
    const insideText =
      key === "ArrowLeft"
        ? target.selectionStart > 0
        : key === "ArrowRight" && target.selectionEnd < target.value.length;
    if (!Object.hasOwn(MOVES, key) || insideText) return;
    event.preventDefault();
    const [down, right] = MOVES[key];
    const next = this.#shown[this.#shown.indexOf(row) + down];
    target.blur(); // commits the text, in the last row too
    if (next && this.#periods[t + right] !== undefined) this.#focus(next, t + right);
    else target.focus();
  }

  #addRow() {
    const item = this.#adder.value;
    if (!item) return this.#adder.focus();
    if (!this.#rows.some((row) => row.item === item)) this.#rows.push(...this.#rowsOf(item));
    this.#reveal(
      this.#rows.find((row) => row.item === item),
      0,
    );
  }

  #reveal(row, t) {
    this.#search.value = "";
    this.#draw();
    this.#focus(row, t);
  }

  #focus(row, t) {
    if (!this.#cells.get(row)?.inputs[t].isConnected) this.#table.turnTo(this.#shown.indexOf(row));
    this.#cells.get(row).inputs[t].focus();
  }
}

/** Commas, signs and the rest are the service's to judge. So is 1.070, which to some is over a thousand. */
function plainNumber(text) {
  return /^(?![1-9]\d{0,2}\.\d{3}$)(\d{1,9}(\.\d+)?)?$/.test(text) ? Number(text) : text;
}

function isText(value) {
  return typeof value === "string";
}

function totalOf({ values }) {
  return values.some(isText) ? "–" : quantity(sum(values));
}
