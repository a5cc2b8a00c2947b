import type { Feature } from "../../../../catalog/feature.js";
import { clip, count } from "../../../../model/display.js";
import { formatPath } from "../../../../model/path.js";
import { button, type Child, element } from "../dom.js";
import { paged } from "../lists.js";
import { code, empty, expiry, facts, featureLinks, stateLine } from "../parts.js";
import type { Session } from "../session.js";
import { LONGEST_VALUE } from "../text.js";
import { graph, importersOf, MOST_DRAWN, reach } from "./graph.js";
import { rolloutParts } from "./rollouts.js";
import type { View } from "./view.js";
import { whyBox } from "./why.js";

function factsOf(session: Session, feature: Feature): HTMLElement {
  const { catalog, snapshot } = session;
  const { aliases, owners, details } = snapshot.info(feature);
  const { conditions } = feature.parts;
  const importers = importersOf(catalog, feature);
  const variants = catalog.experiments
    .flatMap((experiment) => experiment.variants.filter(({ features }) => features.includes(feature)))
    .map(({ assignment }) => `${assignment.experiment}: ${assignment.variant}`);
  const conflicts = session.conflicts.filter(({ sides }) =>
    sides.some(({ features }) => features.includes(feature.name)),
  );
  return facts({
    File: element("code", {}, feature.document.file),
    Aliases: aliases.join(", "),
    Owners: owners.join(", "),
    Expiry: expiry(feature, session.outcome.now),
    Details:
      typeof details === "string"
        ? clip(details, LONGEST_VALUE)
        : details !== undefined && details !== null && code(details),
    Conditions: conditions && code(conditions),
    Imports: feature.imports.length > 0 && featureLinks(session, feature.imports),
    "Imported by": importers.length > 0 && featureLinks(session, importers),
    Experiments: variants.join(", "),
    "Conflicts at":
      conflicts.length > 0 &&
      paged("links", conflicts, 12, ({ path }) => element("li", {}, element("code", {}, formatPath(path)))),
  });
}

/** Who gets the feature. Where code names every feature, only one with conditions needs explaining. */
function audience(session: Session, feature: Feature): Child[] {
  const { deciders, rollouts } = session.catalog;
  const isDecided = rollouts.length > 0 || feature.condition || deciders.experimentsOf(feature).length > 0;
  if (feature.layer.feature === undefined || !isDecided) return [];
  const rollout = deciders.rolloutOf(feature);
  return [
    element("h4", {}, "Who gets it"),
    rollouts.length > 0 && stateLine(session.outcome.stateOf(feature)),
    ...(rollout ? rolloutParts(session, rollout) : []),
    whyBox(session, feature),
  ];
}

function surroundings(session: Session, feature: Feature): Child[] {
  const below = reach(feature, ({ imports }) => imports);
  const above = reach(feature, (each) => importersOf(session.catalog, each));
  if (below.length + above.length === 0) return [];
  const drawn = [...below.slice(0, MOST_DRAWN / 2), feature, ...above.slice(0, MOST_DRAWN / 2)];
  const rest = drawn.length <= below.length + above.length && " Only the nearest are drawn.";
  const summary = `It builds on ${count(below.length, "feature")}, and a change to it reaches ${count(above.length, "other")}.`;
  return [
    element("h4", {}, "Import graph"),
    element("p", { class: "note" }, summary, rest),
    graph(session, drawn, feature),
  ];
}

/** All that is known about one feature, or one defaults file. */
export function featureView(session: Session): View {
  const render = (): Child[] => {
    const { subject } = session;
    if (!subject) return [empty("Follow a feature's name to see its file, imports and conflicts.")];
    const action = session.isPicked(subject) ? "Remove from the selection" : "Add to the selection";
    const toggle =
      subject.layer.feature !== undefined &&
      button({ "data-key": "toggle" }, () => session.toggle(subject), action);
    return [
      element(
        "article",
        { class: "subject" },
        element("div", { class: "title" }, element("h3", {}, subject.name), toggle),
        factsOf(session, subject),
        ...audience(session, subject),
        ...surroundings(session, subject),
        element("h4", {}, "Options, as written"),
        element("pre", {}, clip(JSON.stringify(subject.parts.options, null, 2), LONGEST_VALUE)),
      ),
    ];
  };
  return { render };
}
