// The files that make up a request, each with the part that it plays.

import { button, el, fill, select } from "../view/dom.js";
import { partsNamed, Refusal } from "./api.js";
import { guessPart, PARTS, PLANT_TABLES } from "./parts.js";
import { ReadingForm, withSettings } from "./reading.js";

export class Sources {
  #files = [];
  #list;
  #onChange;

  constructor(list, onChange) {
    this.#list = list;
    this.#onChange = onChange;
  }

  /** New files replace earlier ones that play the same part, and a new plant replaces the last. */
  async add(chosen) {
    const files = await Promise.all(chosen.map(hold));
    const named = await partsNamed(files.map(({ name }) => name));
    const added = await Promise.all(
      files.map(async (file, at) => ({ file, ...(await guessPart(file, named[at])) })),
    );
    const isTable = ({ part }) => PLANT_TABLES.includes(part);
    const hasItems = ({ part, isPlant }) => isPlant || part === "items" || part === "plant";
    const hasPlant = [...this.#files, ...added].some(hasItems);
    for (const source of added) {
      source.part ??= !hasPlant && /\.xls[xm]$/i.test(source.file.name) ? "plant" : "demand";
      // A forecast alone is the demand. Beside customers' orders it is consumed by them.
      if (source.part === "forecast") [source.part, source.isForecast] = ["demand", true];
      else source.isForecast = source.part === "demand" && /forecast|prognose/i.test(source.file.name);
      source.reading = new ReadingForm(source.part, this.#onChange);
    }
    const all = [...this.#files, ...added];
    if (
      all.some(
        ({ part, isForecast }) =>
          part === "forecast" || part === "plant" || (part === "demand" && !isForecast),
      )
    )
      for (const source of all) if (source.isForecast && source.part === "demand") source.part = "forecast";
    const isReplaced = (old) =>
      added.some(
        (own) => own.part === old.part || (own.isPlant && isTable(old)) || (hasItems(own) && old.isPlant),
      );
    this.#files = [...this.#files.filter((old) => !isReplaced(old)), ...added];
    this.#changed();
  }

  /** Whether the plant comes as tables, which say nothing of the horizon and the rates. */
  get hasTables() {
    return Boolean(this.#file("items") ?? this.#file("plant"));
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

  /** `terms` are [steps, value] to set in the request. */
  async form(terms) {
    if (!this.#file("request") && !this.hasTables)
      throw Refusal.of(
        "Add the plant too, as a table of items, a workbook or a JSON file; or pick an example.",
      );
    const settings = this.#files.flatMap(({ part, reading }) => {
      const steps = ["options", "reading", ...(part === "request" || part === "plant" ? [] : [part])];
      return reading.settings.map(([own, value]) => [[...steps, ...own], value]);
    });
    const form = new FormData();
    form.append(
      "request",
      await withSettings(this.#file("request") ?? new File(["{}"], "request.json"), [...terms, ...settings]),
    );
    const seen = new Set();
    for (const { part, file } of this.#files) {
      if (seen.has(part)) {
        const message = `${this.#file(part).name} and ${file.name} are both marked “${PARTS.get(part)}”. Change or remove one.`;
        throw Refusal.of(message, `/${part}`);
      }
      seen.add(part);
      if (part !== "request") form.append(part, file);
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
        .find(Boolean) ??
      ((PARTS.has(steps[0]) && playing("plant")) || playing("request"));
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
      source.part = source.reading.part = event.target.value;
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

/** A copy in memory: the browser refuses to read a file again once it has been saved anew on disk. */
async function hold(file) {
  const content = await file.arrayBuffer().catch(() => {
    throw Refusal.of(`${file.name} cannot be read. If it is a folder, drop the files that are in it.`);
  });
  return new File([content], file.name);
}
