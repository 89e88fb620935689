// What a planner can say about a file that does not speak for itself: the request's `options.reading`.

import { el, field, select } from "../view/dom.js";
import { PLANT_TABLES } from "./parts.js";

const UNSET = ["", "Work it out"];
const SETTINGS = [
  [
    "date_order",
    "Date order",
    [UNSET, ["dmy", "Day, month, year"], ["mdy", "Month, day, year"], ["ymd", "Year, month, day"]],
  ],
  ["decimal_mark", "Decimal mark", [UNSET, [".", "Point: 1,070.5"], [",", "Comma: 1.070,5"]]],
  ["numbered_periods", "Periods like 202705", [UNSET, ["months", "Months"], ["weeks", "Weeks"]]],
  [
    "unknown_items",
    "Unknown items",
    [
      ["", "Refuse the file"],
      ["skip", "Leave them out"],
    ],
  ],
  ["columns.item", "Heading of items"],
  ["columns.period", "Heading of dates"],
  ["columns.quantity", "Heading of quantities"],
  ["columns.delivered", "Heading of what was delivered"],
  ["columns.factor", "Heading of units in a pack"],
  ["columns.status", "Heading of statuses"],
  ["columns.expiry", "Heading of expiry dates"],
  ["columns.id", "Heading of order numbers"],
  ["columns.source", "Heading of sources"],
  ["columns", "Columns (role=heading; …)"],
  ["parts", "For one table (bom.where.Status=1|2; items.sheet=Parts; …)"],
  ["time_unit", "Unit of times", [UNSET, ["seconds", "Seconds"], ["minutes", "Minutes"], ["hours", "Hours"]]],
  ["where", "Only rows where (heading=value|value; …)"],
  ["sheet", "Sheet"],
  ["delimiter", "Separator", [UNSET, [",", "Comma"], [";", "Semicolon"], ["\t", "Tab"], ["|", "Bar"]]],
  ["encoding", "Encoding"],
];

export class ReadingForm {
  #controls;

  constructor(part, onchange) {
    this.#controls = SETTINGS.map(([name, label, choices]) => {
      const control = choices ? select(choices, "", { onchange }) : el("input", { onchange });
      return { name, label, control, element: field(label, control) };
    });
    const fields = this.#controls.map(({ element }) => element);
    this.element = el("details", {}, el("summary", {}, "How to read it"), fields);
    this.part = part;
  }

  /** A plant's tables have too many roles for a field each, and a file of tables has settings by part. */
  set part(part) {
    const isTable = PLANT_TABLES.includes(part);
    for (const { name, element } of this.#controls) {
      const isOfTables = name === "columns" || name === "time_unit";
      if (name === "parts") element.hidden = part !== "plant";
      else if (part === "plant" && /^(columns|where|sheet)/.test(name)) element.hidden = true;
      else element.hidden = isTable ? name.startsWith("columns.") : isOfTables;
    }
  }

  /** [steps, value] for each setting that is made. */
  get settings() {
    const made = this.#controls.filter(({ control, element }) => control.value && !element.hidden);
    return made.flatMap(({ name, control: { value } }) => {
      if (name === "parts") return pairs(value).map(([path, own]) => setting(path.split("."), own));
      if (name === "where" || name === "columns")
        return pairs(value).map(([key, own]) => setting([name, key], own));
      return [[name.split("."), value]];
    });
  }

  /** A way to the setting that a fault's path or message names, if it names one. */
  remedy(text) {
    const named = (name) => new RegExp(`reading[./](\\w+[./])?${name}\\b`).test(text);
    const shown = this.#controls.filter(({ element }) => !element.hidden);
    const found =
      shown.find(({ name }) => named(name)) ??
      shown.find(({ name }) => named(name.split(".")[0])) ??
      shown.find(({ name }) => name === "parts" && named("\\w+"));
    const focus = () => {
      this.element.open = true;
      found.control.focus();
    };
    return found && { name: `Set “${found.label}”`, focus };
  }
}

/** "a=1; b=2" as [key, value] pairs. */
function pairs(text) {
  const entries = text.split(";").filter((entry) => entry.trim());
  return entries
    .map((entry) => entry.split("="))
    .map(([key, ...rest]) => [key.trim(), rest.join("=").trim()]);
}

/** A heading after `where` may hold points, and its values stand between bars. */
function setting(steps, text) {
  const at = steps.indexOf("where") + 1;
  if (!at) return [steps, text];
  return [[...steps.slice(0, at), steps.slice(at).join(".")], text.split("|").map((value) => value.trim())];
}

/** The request's file with each [steps, value] set. Without any it goes as it is, byte for byte. */
export async function withSettings(file, settings) {
  if (!settings.length) return file;
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0
      ? "utf-16le"
      : bytes[0] === 0xfe || bytes[0] === 0
        ? "utf-16be"
        : "utf-8";
  try {
    const request = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
    for (const [steps, value] of settings) {
      const holder = steps.slice(0, -1).reduce((outer, step) => {
        const isObject = Object.hasOwn(outer, step) && outer[step] && !Array.isArray(outer[step]);
        return isObject ? outer[step] : (outer[step] = Object.create(null));
      }, request);
      holder[steps.at(-1)] = value;
    }
    return new File([JSON.stringify(request)], file.name);
  } catch {
    return file; // the service says better what is wrong with it
  }
}
