// One site's share of an answer.

import { lookUp } from "./figures.js";

const BY_ITEM = ["demand", "stock", "late", "waste"];

export function sitesOf({ sites = {} }) {
  return [...new Set(Object.values(sites).flatMap(Object.values))].sort();
}

/** Its items, work centres and storages; a transfer belongs to both its ends. Costs stay those of all sites. */
export function atSite(answer, site) {
  const siteOf = (kind, id) => lookUp(answer.sites[kind], id);
  const only = (kind, byId) =>
    Object.fromEntries(Object.entries(byId).filter(([id]) => siteOf(kind, id) === site));
  const isHere = ({ item }) => siteOf("items", item) === site;
  const isElsewhere = ({ id }) => {
    const places = Object.keys(answer.sites).flatMap((kind) => siteOf(kind, id) ?? []);
    return places.length > 0 && !places.includes(site);
  };
  return {
    ...answer,
    ...Object.fromEntries(BY_ITEM.map((name) => [name, only("items", answer[name])])),
    resources: only("resources", answer.resources),
    hours_to_add: answer.hours_to_add.filter((entry) => !isElsewhere(entry)),
    storages: only("storages", answer.storages),
    orders: answer.orders.filter((order) => isHere(order) || order.from_site === site),
    promises: answer.promises.filter(isHere),
    actions: answer.actions.filter(isHere),
    changes: answer.changes?.filter(isHere),
    changed_share: undefined,
    attention: answer.attention.filter((entry) => !isElsewhere(entry)),
    bottlenecks: answer.bottlenecks.filter((entry) => !isElsewhere(entry)),
  };
}
