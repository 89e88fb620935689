// The files that make up a request, each with the part that it plays.

import { button, el, fill, select } from "../view/dom.js";
import { Refusal } from "./api.js";
import { ReadingForm, withReading } from "./reading.js";

const PARTS = new Map([
  ["request", "Plant"],
  ["demand", "Demand"],
  ["forecast", "Forecast"],
  ["opening_stock", "Opening stock"],
  ["receipts", "Receipts under way"],
  ["firm_orders", "Firm orders"],
  ["previous_orders", "Previous plan"],
  ["warm_start", "Last plan, as a hint"],
  ["orders", "Your orders, to compare"],
]);

// Only a first guess: the part is shown beside each file, and can be changed.
const FORECAST = /forecast|prognose|pr[eé]visi[oó]n/i;
const GUESSES = [
  [/forecast|demand|sales|customer/i, "demand"],
  [/stock|inventory/i, "opening_stock"],
  [/receipt/i, "receipts"],
  [/firm/i, "firm_orders"],
  [/warm/i, "warm_start"],
  [/previous|last|yesterday/i, "previous_orders"],
  [/orders|^plan(?![a-z])/i, "orders"],
];

export class Sources {
  #files = [];
  #list;
  #onChange;

  constructor(list, onChange) {
    this.#list = list;
    this.#onChange = onChange;
  }

  /** New files replace earlier ones that play the same part. */
  async add(files) {
    const added = await Promise.all(
      files.map(async (chosen) => {
        const file = await hold(chosen);
        return { file, part: await guessPart(file), reading: new ReadingForm(this.#onChange) };
      }),
    );
    // A forecast alone is the demand. Beside customers' orders it is consumed by them.
    const all = [...this.#files, ...added];
    const isForecast = ({ file, part }) => part === "demand" && FORECAST.test(file.name);
    if (all.some((source) => source.part === "forecast" || (source.part === "demand" && !isForecast(source))))
      for (const source of all.filter(isForecast)) source.part = "forecast";
    this.#files = [...this.#files.filter((old) => !added.some(({ part }) => part === old.part)), ...added];
    this.#changed();
  }

  #file(part) {
    return this.#files.find((source) => source.part === part)?.file;
  }

  get plantName() {
    return this.#file("request")?.name;
  }

  get isEmpty() {
    return this.#files.length === 0;
  }

  async form() {
    if (!this.#file("request")) throw Refusal.of("Add the plant’s JSON file too, or pick an example.");
    const settings = this.#files.map(({ part, reading }) => [part, reading.settings]);
    const form = new FormData();
    for (const { part, file } of this.#files) {
      if (form.has(part)) {
        const message = `${this.#file(part).name} and ${file.name} are both marked “${PARTS.get(part)}”. Change or remove one.`;
        throw Refusal.of(message, `/${part}`);
      }
      form.append(part, part === "request" ? await withReading(file, settings) : file);
    }
    return form;
  }

  /** Marks the file that holds a fault, and gives the place and a way to the setting that would settle it. */
  blame(steps, { path, message }) {
    const playing = (name) => this.#files.find(({ part }) => part === name);
    const source =
      steps
        .slice(0, steps[0] === "options" ? 3 : 1)
        .map(playing)
        .find(Boolean) ?? playing("request");
    if (!source) return {};
    this.#list.children[this.#files.indexOf(source)].classList.add("faulty");
    const place = source.part === "request" ? `${source.file.name} ${path}` : source.file.name;
    return { place: !message.includes(place) && place, link: source.reading.remedy(`${path} ${message}`) };
  }

  #changed() {
    fill(
      this.#list,
      this.#files.map((source) => this.#row(source)),
    );
    this.#onChange();
  }

  #row(source) {
    const { name } = source.file;
    const onchange = (event) => {
      source.part = event.target.value;
      this.#onChange();
    };
    const remove = () => {
      this.#files = this.#files.filter((other) => other !== source);
      this.#changed();
      document.getElementById("files").focus();
    };
    return el(
      "li",
      {},
      el("strong", {}, name),
      select([...PARTS], source.part, { onchange, "aria-label": `What ${name} holds` }),
      button("Remove", remove, { class: "link", "aria-label": `Remove ${name}` }),
      source.reading.element,
    );
  }
}

async function guessPart(file) {
  if (!/\.json$/i.test(file.name)) return GUESSES.find(([pattern]) => pattern.test(file.name))?.[1] ?? "demand";
  try {
    const saved = JSON.parse(await file.text());
    return saved.orders && saved.cost ? "previous_orders" : "request";
  } catch {
    return "request"; // the service says better what is wrong with it
  }
}

/** A copy in memory: the browser refuses to read a file again once it has been saved anew on disk. */
async function hold(file) {
  const content = await file.arrayBuffer().catch(() => {
    throw Refusal.of(`${file.name} cannot be read. If it is a folder, drop the files that are in it.`);
  });
  return new File([content], file.name);
}
