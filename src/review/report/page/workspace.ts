import type { Feature } from "../../../catalog/feature.js";
import type { Snapshot } from "../../../provider/snapshot.js";
import { inEnvironment } from "../../in-environment.js";
import { element } from "./dom.js";
import { featureList } from "./feature-list.js";
import { problemBox } from "./parts.js";
import { selectionPanel } from "./selection-panel.js";
import { Session } from "./session.js";
import { tabs } from "./tabs.js";

const FIELDS = ":is(.toolbar, .constraints) :is(input, select, textarea)";

/** Fills in the new panels' fields as the reader had filled in the old ones. */
function copyFields(from: HTMLElement, to: HTMLElement): void {
  const earlier = from.querySelectorAll<HTMLInputElement>(FIELDS);
  for (const [index, field] of to.querySelectorAll<HTMLInputElement>(FIELDS).entries()) {
    const { value, checked } = earlier[index] ?? field;
    if (value === field.value && checked === field.checked) continue;
    Object.assign(field, { value, checked });
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type));
  }
}

function panelsOf(session: Session): HTMLElement {
  return element("main", {}, featureList(session), selectionPanel(session), tabs(session));
}

/** The three panels. Each environment has a catalog of its own, so choosing another builds them again. */
export function workspace(loaded: Snapshot): {
  readonly node: HTMLElement;
  readonly moveTo: (environment: string | undefined) => void;
} {
  let session = new Session(loaded);
  let panels = panelsOf(session);
  let shown = panels;
  const rebuild = (environment: string | undefined): HTMLElement => {
    const next = new Session(inEnvironment(loaded, environment));
    const same = ({ name }: Feature): Feature | undefined => next.catalog.names.find(name);
    next.change({ picked: session.request.picked.flatMap((feature) => same(feature) ?? []) });
    next.show(session.tab, session.subject && same(session.subject));
    const built = panelsOf(next);
    copyFields(panels, built);
    [session, panels] = [next, built];
    return built;
  };
  const moveTo = (environment: string | undefined): void => {
    const earlier = shown;
    try {
      shown = rebuild(environment);
    } catch (error) {
      shown = problemBox("This environment can't be opened.", error);
    }
    earlier.replaceWith(shown);
  };
  return { node: panels, moveTo };
}
