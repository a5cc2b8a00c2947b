import type { Feature } from "../../../catalog/feature.js";
import { figure } from "../../../model/display.js";
import { hasExpired } from "../../expiry.js";
import type { FeatureState } from "../../life/state.js";
import { element, fill } from "./dom.js";
import { navigable } from "./lists.js";
import { badge, empty, expiry, featureLink, menu, searchBox, stateLine } from "./parts.js";
import type { Session } from "./session.js";
import { matcher } from "./text.js";

function filtersOf(session: Session): Record<string, (feature: Feature) => boolean> {
  const { catalog, snapshot, conflicts } = session;
  const having =
    (...statuses: FeatureState["status"][]) =>
    (feature: Feature): boolean =>
      statuses.includes(session.outcome.stateOf(feature).status);
  const inConflict = new Set(conflicts.flatMap(({ sides }) => sides.flatMap(({ features }) => features)));
  return {
    All: () => true,
    Expired: ({ parts }) => hasExpired(parts.metadata, session.outcome.now),
    "No owner": (feature) => snapshot.info(feature).owners.length === 0,
    Conditional: ({ condition }) => condition !== undefined,
    "In conflict": ({ name }) => inConflict.has(name),
    ...(catalog.rollouts.length > 0 && {
      "Rolled out": having("on", "some"),
      Scheduled: having("scheduled"),
      Killed: having("killed"),
      Off: having("off"),
    }),
  };
}

/** The feature with exactly this name or alias comes first, since a short one is part of many others. */
function search({ catalog, snapshot }: Session, query: string): readonly Feature[] {
  const matches = matcher(query);
  const exact = catalog.names.find(query.trim());
  const others = catalog.features.filter((feature) => {
    const { name, aliases, owners, details, bestBeforeDate } = snapshot.info(feature);
    const words = [name, ...aliases, ...owners, bestBeforeDate, typeof details === "string" ? details : ""];
    return feature !== exact && matches(words.join(" "));
  });
  return exact ? [exact, ...others] : others;
}

function row(session: Session, feature: Feature, box: HTMLInputElement): HTMLElement {
  const { aliases, owners, hasConditions } = session.snapshot.info(feature);
  return element(
    "li",
    {},
    element("label", {}, box),
    element(
      "div",
      { class: "names" },
      featureLink(session, feature),
      ...aliases.map((alias) => badge(alias)),
      hasConditions && element("span", { class: "muted" }, "conditional"),
    ),
    element("span", { class: "owners muted" }, owners.join(", ") || "no owner"),
    element("span", { class: "expiry muted" }, expiry(feature, session.outcome.now)),
    session.catalog.rollouts.length > 0 && stateLine(session.outcome.stateOf(feature)),
  );
}

export function featureList(session: Session): HTMLElement {
  const filters = filtersOf(session);
  const boxes = new Map<Feature, HTMLInputElement>();
  const boxFor = (feature: Feature): HTMLInputElement => {
    const box = element("input", { type: "checkbox", "aria-label": `Select ${feature.name}` });
    box.checked = session.isPicked(feature);
    box.addEventListener("change", () => session.toggle(feature));
    boxes.set(feature, box);
    return box;
  };

  const status = element("span", { class: "muted", role: "status" });
  const results = element("div", { class: "scroll" });
  const update = (): void => {
    const found = search(session, query.value).filter((feature) => filters[filter.value]?.(feature));
    const total = session.catalog.features.length;
    boxes.clear();
    fill(status, found.length < total && `${figure(found.length)} of `, figure(total));
    fill(
      results,
      found.length > 0
        ? navigable("features", found, 100, (feature) => row(session, feature, boxFor(feature)))
        : empty(total > 0 ? "No feature matches." : "There are only defaults."),
    );
    results.scrollTop = 0;
  };
  const query = searchBox("Search the features", update);
  const filter = menu("Filter the features", Object.keys(filters), update);
  query.addEventListener("keydown", (event) => {
    const [first] = boxes;
    if (!first || event.isComposing || !["Enter", "ArrowDown"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "Enter") session.toggle(first[0]);
    else first[1].focus();
  });
  update();
  // The states change with the date that is typed, and when the clock passes a date of the files.
  const { instants } = session.catalog.deciders;
  const dateOf = (): string =>
    `${session.request.now} ${instants.findLastIndex((time) => time <= session.outcome.now)}`;
  let date = dateOf();
  session.follow(() => {
    if (date !== dateOf()) update();
    date = dateOf();
    for (const [feature, box] of boxes) box.checked = session.isPicked(feature);
  });

  return element(
    "section",
    { class: "catalog", "aria-label": "Features" },
    element("div", { class: "heading" }, element("h2", {}, "Features"), status),
    element("div", { class: "toolbar" }, query, filter),
    results,
  );
}
