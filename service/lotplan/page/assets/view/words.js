// Numbers and names as a planner reads them.

export const METHODS = new Map([
  ["lot_for_lot", "Lot-for-lot MRP"],
  ["epq", "EPQ heuristic"],
  ["search", "Search"],
  ["optimal", "Optimal"],
  ["own", "Your orders"],
]);

export const COST_ELEMENTS = new Map([
  ["ordering", "Purchase orders"],
  ["material_holding", "Holding materials"],
  ["product_holding", "Holding products"],
  ["setup", "Set-ups"],
  ["overtime", "Overtime"],
  ["defects", "Defects and waste"],
  ["variable", "Unit costs"],
  ["backlog", "Backlog"],
  ["safety_stock", "Below safety stock"],
]);

const format = (options) => new Intl.NumberFormat(undefined, options).format;
const twoPlaces = format({ maximumFractionDigits: 2 });
const threeDigits = format({ maximumSignificantDigits: 3 });
const fourDigits = format({ maximumSignificantDigits: 4 });

export const money = format({ minimumFractionDigits: 2, maximumFractionDigits: 2 });
export const percent = format({ style: "percent", maximumFractionDigits: 1 });
export const finePercent = format({ style: "percent", maximumFractionDigits: 2 });
export const whole = format({ maximumFractionDigits: 0 });

export const exact = format({
  maximumFractionDigits: 3,
  maximumSignificantDigits: 3,
  roundingPriority: "morePrecision",
});
export const price = format({ minimumFractionDigits: 2, maximumFractionDigits: 4 });

/** To read, where `exact` is to act on. */
export function quantity(value) {
  return (Math.abs(value) < 10 ? threeDigits : Math.abs(value) < 1000 ? fourDigits : whole)(value);
}

/** The format of amounts beside this total: without cents, where they tell nothing. */
export function moneyBeside(total) {
  return Math.abs(total) < 100_000 ? money : whole;
}

export function roundMoney(value) {
  return moneyBeside(value)(value);
}

/** A difference, with its sign. */
export function signed(value, words) {
  return `${value > 0 ? "+" : value < 0 ? "−" : ""}${words(Math.abs(value))}`;
}

/** Never 100% while anything is late. */
export function onTime(share) {
  return percent(share < 1 ? Math.min(share, 0.999) : 1);
}

export function seconds(value) {
  return `${value < 10 ? twoPlaces(value) : whole(value)} s`;
}

export function count(number, noun) {
  return `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;
}

export function withUnit(text, unit) {
  return unit ? `${text} ${unit}` : text;
}

/** "Jan to Mar, Jul" for those of `periods` that pass `test(label, t)`. */
export function spans(periods, test) {
  const wanted = new Set(periods.filter(test));
  const runs = [];
  periods.forEach((label, t) => {
    if (!wanted.has(label)) return;
    if (wanted.has(periods[t - 1])) runs.at(-1)[1] = label;
    else runs.push([label]);
  });
  return runs.map((run) => run.join(" to ")).join(", ");
}
