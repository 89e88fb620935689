// The parts that a file can play, and a first guess at which it does. The guess is shown, and can be changed.

export const PARTS = new Map([
  ["request", "Plant or settings"],
  ["plant", "Tables, in one file"],
  ["items", "Items"],
  ["bom", "Bills of materials"],
  ["routing", "Routings"],
  ["resources", "Work centres"],
  ["suppliers", "Suppliers"],
  ["demand", "Demand"],
  ["forecast", "Forecast"],
  ["opening_stock", "Opening stock"],
  ["receipts", "Receipts under way"],
  ["firm_orders", "Firm orders"],
  ["previous_orders", "Previous plan"],
  ["warm_start", "Last plan, as a hint"],
  ["orders", "Your orders, to compare"],
  ["storages", "Storages"],
  ["families", "Families"],
  ["series", "Series"],
  ["settings", "Settings"],
]);

export const PLANT_TABLES = ["plant", "items", "bom", "routing", "resources", "suppliers"];

// For a name that the service does not know
const LOOSE_GUESSES = [
  [/forecast|demand|sales|customer/i, "demand"],
  [/stock|inventory/i, "opening_stock"],
  [/receipt/i, "receipts"],
  [/firm/i, "firm_orders"],
  [/warm/i, "warm_start"],
  [/previous|last|yesterday/i, "previous_orders"],
  [/orders|^plan(?![a-z])/i, "orders"],
  [/plant.*\.xls[xm]$/i, "plant"],
];

/** { part, isPlant }: no part if the name tells nothing. `named` is the part that the service takes it for. */
export async function guessPart(file, named) {
  if (/\.zip$/i.test(file.name)) return { part: "plant" };
  if (!/\.json$/i.test(file.name))
    return { part: named ?? LOOSE_GUESSES.find(([pattern]) => pattern.test(file.name))?.[1] };
  try {
    const saved = JSON.parse(await file.text());
    if (saved.orders && saved.cost) return { part: "previous_orders" };
    return { part: "request", isPlant: Boolean(saved.plant?.items ?? saved.plant?.batteries) };
  } catch {
    return { part: "request" }; // the service says better what is wrong with it
  }
}
