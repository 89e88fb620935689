// Puts scenarios together, and shows what comes of them.

import { button, card, el, field, fill, note, select } from "../../view/dom.js";
import { whatIfView } from "../../view/what_if.js";
import { Refusal } from "../api.js";
import { whatIfDownloads } from "../downloads.js";
import { edit, edits } from "../model/inputs.js";
import { lastRead } from "../model/reading.js";
import { tryScenarios } from "../model/runs.js";
import { effect, untracked } from "../model/signals.js";
import { tried } from "../model/values.js";
import { panel } from "../tabs.js";
import { start } from "./method.js";
import { resultView } from "./results.js";
import { scenarioKinds, scenarioOf } from "./scenario_kinds.js";

const builder = el("div");
const list = el("ul", { class: "edit-list" });
const tryOwn = button("Try the scenarios", () => start(() => tryScenarios(ownScenarios)), {
  class: "primary",
});
const tryBottlenecks = button("Try a tenth more at each bottleneck", () => start(() => tryScenarios()));
const entered = new Map(); // the form's texts by label, which outlive a new reading of the files

/** The planner's scenarios, for this request. */
function ownScenarios(request) {
  const kinds = scenarioKinds({ ...lastRead.peek(), request });
  return [...edits.scenarios.peek()].map(([name, entry]) => {
    const { value, fault } = tried(() => scenarioOf(kinds, entry));
    if (fault) throw Refusal.of(`Remove the scenario “${name}”, or enter it again. ${fault}`);
    return { ...value, name };
  });
}

function builderView(read) {
  const kinds = scenarioKinds(read);
  const fields = el("div", { class: "terms" });
  const fault = el("p", { class: "notice bad", role: "alert", hidden: true });
  const kind = select(
    [...kinds.keys()].map((title) => [title, title]),
    entered.get("What if"),
    { onchange: draw },
  );
  let controls;
  function draw() {
    controls = kinds.get(kind.value).fields.map((own) => ({ ...own, control: controlFor(own) }));
    fill(
      fields,
      controls.map(({ label, control }) => field(label, control)),
      el("button", {}, "Add the scenario"),
    );
  }
  const onsubmit = (event) => {
    event.preventDefault();
    const texts = Object.fromEntries(controls.map(({ label, control }) => [label, control.value]));
    const entry = { title: kind.value, texts };
    const made = tried(() => scenarioOf(kinds, entry));
    fill(fault, made.fault).hidden = !made.fault;
    if (made.value) edit(edits.scenarios, [made.value.name, entry]);
  };
  const oninput = ({ target }) => entered.set(target.ariaLabel, target.value);
  draw();
  return el("form", { class: "stack", onsubmit, oninput }, field("What if", kind), fields, fault);
}

function controlFor({ label, options, type }) {
  if (options)
    return select(
      options.map(([, words]) => [words, words]),
      entered.get(label),
    );
  return el("input", { type, required: true, value: entered.get(label) });
}

effect(() => {
  const read = lastRead.value;
  untracked(() => fill(builder, read && builderView(read)));
});

effect(() => {
  const remove = (name) =>
    button("Remove", () => edit(edits.scenarios, [name]), { class: "link", "aria-label": `Remove ${name}` });
  fill(
    list,
    [...edits.scenarios.value.keys()].map((name) => el("li", {}, el("span", {}, name), remove(name))),
  );
  list.hidden = tryOwn.hidden = !edits.scenarios.value.size;
});

const asking = card(
  "What if",
  null,
  note("Each scenario is planned beside the plant as it is, and changes nothing in it."),
  builder,
  list,
  el("div", { class: "tools" }, tryOwn, tryBottlenecks),
);
asking.classList.add("unprinted");
const namesOf = (scenarios) => JSON.stringify([...scenarios.keys()]);
fill(
  panel("what-if"),
  asking,
  resultView(
    "what-if",
    (result) => whatIfView(result.answer, whatIfDownloads(result)),
    ({ scenarios }) =>
      scenarios && namesOf(scenarios) !== namesOf(edits.scenarios.value)
        ? "The list of scenarios has changed since these were tried."
        : null,
  ),
);
