import { type Feature, namesOf } from "../../../catalog/feature.js";
import { expand } from "../../../catalog/imports.js";
import { count } from "../../../model/display.js";
import { internalsOf } from "../../../provider/internals.js";
import { constraintsForm } from "./constraints.js";
import { button, type Child, element, fill, shape } from "./dom.js";
import { badge, empty } from "./parts.js";
import type { Session } from "./session.js";

const ICONS = Object.freeze({ up: "M4 10l4-4 4 4", down: "M4 6l4 4 4-4", remove: "M4.5 4.5l7 7m0-7l-7 7" });

const MOST_IMPORTS = 3;

function layer(mark: string, name: string, ...rest: Child[]): HTMLElement {
  return element(
    "li",
    {},
    element("span", { class: "place" }, mark),
    element("span", { class: "name" }, name),
    ...rest,
  );
}

function note(...children: Child[]): HTMLElement {
  return element("span", { class: "note" }, ...children);
}

function importsNote({ outcome }: Session, feature: Feature): Child {
  const names = expand(feature.imports, (each) => outcome.enabled.has(each)).map(({ name }) => name);
  const rest = names.length > MOST_IMPORTS && ` and ${names.length - MOST_IMPORTS} more`;
  return names.length > 0 && note("imports ", names.slice(0, MOST_IMPORTS).join(", "), rest);
}

/** The layers below the picked features: the defaults, what is rolled out, and what experiments assign. */
function lowerLayers({ catalog, outcome, request }: Session): HTMLElement[] {
  const files = catalog.defaultsFiles.map(({ document }) => document.file);
  const { assignments } = outcome.selection;
  const assigned = catalog.experiments
    .flatMap(({ variants }) => variants.filter(({ assignment }) => assignments.includes(assignment)))
    .map(({ assignment, features }) => {
      const names = features.map((each) =>
        outcome.features.includes(each) ? each.name : `${each.name} (dropped)`,
      );
      return layer(
        "·",
        `${assignment.experiment}: ${assignment.variant}`,
        note(names.join(", ") || "no features"),
      );
    });
  if (request.experiments && assigned.length === 0) {
    assigned.push(layer("·", "Experiments", note("none assigned for these constraints")));
  }
  const { choice } = internalsOf(outcome.selection);
  const rolledOut = outcome.features.filter((feature) => choice.causeOf(feature) === "rollout");
  return [
    layer("·", "Defaults", note(files.join(", ") || "none")),
    ...(rolledOut.length > 0 ? [layer("·", "Rolled out", note(namesOf(rolledOut).join(", ")))] : []),
    ...assigned,
  ];
}

function pickedLayer(
  session: Session,
  feature: Feature,
  index: number,
  announce: (text: string) => void,
): HTMLElement {
  const { picked } = session.request;
  const { name } = feature;
  const control = (
    icon: keyof typeof ICONS,
    label: string,
    key: number,
    action: (() => void) | false,
  ): HTMLElement =>
    button(
      // A button that is really disabled would drop the focus when its feature reaches an end.
      {
        class: "icon",
        "aria-label": label,
        title: label,
        "data-key": `${icon} ${key}`,
        "aria-disabled": !action,
      },
      action || (() => {}),
      shape("svg", { viewBox: "0 0 16 16", "aria-hidden": true }, shape("path", { d: ICONS[icon] })),
    );
  const moveTo = (place: number) => (): void => {
    session.change({ picked: picked.toSpliced(index, 1).toSpliced(place, 0, feature) });
    announce(`${name} is now ${place + 1} of ${picked.length}.`);
  };
  const remove = (): void => {
    session.toggle(feature);
    announce(`${name} is removed.`);
  };
  return layer(
    String(index + 1),
    name,
    element(
      "span",
      { class: "controls" },
      control("up", `Move ${name} earlier`, feature.id, index > 0 && moveTo(index - 1)),
      control("down", `Move ${name} later`, feature.id, index < picked.length - 1 && moveTo(index + 1)),
      // Keyed by place, so that the focus goes to the feature that moves up.
      control("remove", `Remove ${name}`, index, remove),
    ),
    session.outcome.features.includes(feature)
      ? importsNote(session, feature)
      : note(
          badge(
            session.outcome.selection.why(name).reason === "killed" ? "killed" : "dropped by its conditions",
            "warning",
          ),
        ),
  );
}

export function selectionPanel(session: Session): HTMLElement {
  const layers = element("ol", { class: "layers", "aria-label": "Layers, lowest first" });
  const summary = element("div", { class: "summary" });
  const status = element("p", { class: "unseen", role: "status" });
  const clear = button({ class: "link" }, () => session.change({ picked: [] }), "Clear");

  session.follow(() => {
    const { picked } = session.request;
    const { conflicts } = session.outcome;
    const hadFocus = layers.contains(document.activeElement);
    const rows = picked.map((feature, index) =>
      pickedLayer(session, feature, index, (text) => fill(status, text)),
    );
    fill(layers, ...lowerLayers(session), ...rows);
    if (hadFocus && !layers.contains(document.activeElement)) {
      (rows.at(-1)?.querySelector<HTMLElement>("button:last-child") ?? clear).focus();
    }
    clear.setAttribute("aria-disabled", String(picked.length === 0));
    const warning = `Order matters at ${count(conflicts.length, "path")}`;
    fill(
      summary,
      picked.length === 0 && empty("Tick features to lay them over the defaults. A later one wins."),
      conflicts.length > 0 && button({ class: "callout" }, () => session.show("Conflicts"), warning),
    );
  });

  return element(
    "section",
    { class: "selection", "aria-label": "Selection" },
    element("div", { class: "heading" }, element("h2", {}, "Selection"), clear),
    element("div", { class: "scroll" }, layers, summary, constraintsForm(session)),
    status,
  );
}
