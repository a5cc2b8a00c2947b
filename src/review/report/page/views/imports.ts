import type { Feature } from "../../../../catalog/feature.js";
import { count } from "../../../../model/display.js";
import { type Child, element } from "../dom.js";
import { paged } from "../lists.js";
import { empty, featureLink } from "../parts.js";
import type { Session } from "../session.js";
import { graph, importersOf, MOST_DRAWN, reach } from "./graph.js";
import type { View } from "./view.js";

const MOST_PER_ROOT = 8;

function card(session: Session, root: Feature): HTMLElement {
  const reached = reach(root, (feature) => importersOf(session.catalog, feature));
  const rest = reached.length > MOST_PER_ROOT ? `; the nearest ${MOST_PER_ROOT} are drawn` : "";
  return element(
    "li",
    {},
    element("h3", {}, featureLink(session, root)),
    element("p", { class: "note" }, `A change to it reaches ${count(reached.length, "other")}${rest}.`),
    graph(session, [root, ...reached.slice(0, MOST_PER_ROOT)]),
  );
}

/** The whole import graph, or if it is large, a part for each feature that others build on. */
export function importsView(session: Session): View {
  const { catalog } = session;
  const all = [...catalog.defaultsFiles, ...catalog.features];
  const uses = (feature: Feature): number => importersOf(catalog, feature).length;
  const linked = all.filter((feature) => feature.imports.length > 0 || uses(feature) > 0);
  const roots = linked.filter(({ imports }) => imports.length === 0).sort((a, b) => uses(b) - uses(a));
  const render = (): Child[] => {
    if (linked.length === 0) return [empty("No feature imports another.")];
    return [
      element(
        "p",
        { class: "lead" },
        "An arrow leads to the feature that imports, and so applies later. Enabled features are filled in.",
      ),
      linked.length <= MOST_DRAWN
        ? graph(session, linked)
        : paged("cards", roots, 10, (root) => card(session, root)),
    ];
  };
  return { total: all.reduce((sum, { imports }) => sum + new Set(imports).size, 0), render };
}
