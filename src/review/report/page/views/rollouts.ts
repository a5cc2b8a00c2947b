import type { Rollout } from "../../../../catalog/rollout.js";
import { clip } from "../../../../model/display.js";
import { type Child, element } from "../dom.js";
import { paged } from "../lists.js";
import { code, empty, facts, featureLink, searchBox, stateLine } from "../parts.js";
import type { Session } from "../session.js";
import { LONGEST_VALUE, matcher } from "../text.js";
import { timeline } from "./timeline.js";
import type { View } from "./view.js";
import { whyBox } from "./why.js";

/** The chart of a rollout, and what else its file says. */
export function rolloutParts(session: Session, rollout: Rollout): Child[] {
  const { unit, document } = rollout;
  const { seed, metadata } = document.data;
  return [
    ...timeline(session, rollout),
    element(
      "div",
      { class: "note" },
      facts({
        File: element("code", {}, document.file),
        Unit: unit && element("code", {}, unit.pointer),
        Seed: typeof seed === "string" && clip(seed),
        Metadata: metadata ? code(metadata, LONGEST_VALUE) : undefined,
      }),
    ),
  ];
}

function card(session: Session, rollout: Rollout): HTMLElement {
  const { feature } = rollout;
  return element(
    "li",
    { class: "rollout" },
    element("h3", {}, featureLink(session, feature)),
    stateLine(session.outcome.stateOf(feature)),
    ...rolloutParts(session, rollout),
    whyBox(session, feature),
  );
}

/** Who gets each feature over time, and whether the reader's request does. */
export function rolloutsView(session: Session, refresh: () => void): View {
  const { rollouts, environment, environments } = session.catalog;
  const query = searchBox("Filter by feature or state", refresh);
  const render = (): Child[] => {
    const matches = matcher(query.value);
    const { stateOf } = session.outcome;
    const found = rollouts.filter(({ feature }) => matches(`${feature.name} ${stateOf(feature).words}`));
    if (found.length === 0) return [empty("No rollout matches.")];
    return [
      element(
        "p",
        { class: "lead" },
        "The first kill or rule that matches a request decides. A percent is of the ids that its rule decides.",
        environment === undefined &&
          environments.length > 0 &&
          " The charts cover every environment, but the request is in none until you choose one above.",
      ),
      paged("cards", found, 10, (rollout) => card(session, rollout)),
    ];
  };
  return { total: rollouts.length, toolbar: element("div", { class: "toolbar" }, query), render };
}
