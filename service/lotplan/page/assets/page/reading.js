// What a planner can say about a file that does not speak for itself: the request's `options.reading`.

import { el, field, select } from "../view/dom.js";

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
  ["where", "Only rows where (heading=value|value; …)"],
  ["sheet", "Sheet"],
  ["delimiter", "Separator", [UNSET, [",", "Comma"], [";", "Semicolon"], ["\t", "Tab"], ["|", "Bar"]]],
  ["encoding", "Encoding"],
];

export class ReadingForm {
  #controls;

  constructor(onchange) {
    this.#controls = SETTINGS.map(([name, label, choices]) => ({
      name,
      label,
      control: choices ? select(choices, "", { onchange }) : el("input", { onchange }),
    }));
    const fields = this.#controls.map(({ label, control }) => field(label, control));
    this.element = el("details", {}, el("summary", {}, "How to read it"), fields);
  }

  get settings() {
    const settings = {};
    for (const { name, control } of this.#controls.filter((one) => one.control.value)) {
      const [outer, inner] = name.split(".");
      if (inner) settings[outer] = { ...settings[outer], [inner]: control.value };
      else settings[name] = name === "where" ? conditions(control.value) : control.value;
    }
    return settings;
  }

  /** A way to the setting that a fault's path or message names, if it names one. */
  remedy(text) {
    const named = (name) => new RegExp(`reading[./](\\w+[./])?${name}\\b`).test(text);
    const found =
      this.#controls.find(({ name }) => named(name)) ??
      this.#controls.find(({ name }) => named(name.split(".")[0]));
    const focus = () => {
      this.element.open = true;
      found.control.focus();
    };
    return found && { name: `Set “${found.label}”`, focus };
  }
}

function conditions(text) {
  const pairs = text.split(";").filter((condition) => condition.trim());
  return Object.fromEntries(
    pairs.map((condition) => {
      const [heading, ...rest] = condition.split("=");
      const values = rest.join("=").split("|");
      return [heading.trim(), values.map((value) => value.trim())];
    }),
  );
}

/** The request's file with settings by part added. Without any it goes as it is, byte for byte. */
export async function withReading(file, settingsByPart) {
  const given = settingsByPart.filter(([, settings]) => Object.keys(settings).length > 0);
  if (!given.length) return file;
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0
      ? "utf-16le"
      : bytes[0] === 0xfe || bytes[0] === 0
        ? "utf-16be"
        : "utf-8";
  try {
    const request = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
    const reading = ((request.options ??= {}).reading ??= {});
    for (const [part, settings] of given)
      Object.assign(part === "request" ? reading : (reading[part] ??= {}), settings);
    return new File([JSON.stringify(request)], file.name);
  } catch {
    return file; // the service says better what is wrong with it
  }
}
