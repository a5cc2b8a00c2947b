import { formatPath } from "../../../../model/path.js";
import type { Conflict, Side } from "../../../conflicts/conflicts.js";
import { type Child, element } from "../dom.js";
import { paged } from "../lists.js";
import { checkbox, code, empty, featureLinks, searchBox } from "../parts.js";
import type { Session } from "../session.js";
import { matcher } from "../text.js";
import type { View } from "./view.js";

function sideRow(session: Session, { value, features }: Side): HTMLElement {
  const effect =
    value === undefined ? element("span", { class: "muted" }, "merges into it") : code(value, 200);
  const found = features.flatMap((name) => session.catalog.names.find(name) ?? []);
  return element("li", {}, effect, featureLinks(session, found, 6));
}

function card(session: Session, { path, sides, except }: Conflict): HTMLElement {
  const pairs = paged("links", except, 4, (pair) => element("li", {}, pair.join(" and ")));
  return element(
    "li",
    {},
    element("h3", {}, element("code", {}, formatPath(path))),
    paged("sides", sides, 6, (side) => sideRow(session, side)),
    except.length > 0 && element("div", { class: "note except" }, "Not between", pairs),
  );
}

function wordsOf({ path, sides }: Conflict): string {
  return [formatPath(path), ...sides.flatMap(({ features }) => features)].join(" ");
}

/** The paths at which the order of two features decides the value. */
export function conflictsView(session: Session, refresh: () => void): View {
  const query = searchBox("Filter by path or feature", refresh);
  const onlySelected = checkbox("Only within the selection", refresh);
  // The selection's warning is what asks for this view, and it counts only its own conflicts.
  session.onShow((tab) => {
    if (tab !== "Conflicts") return;
    onlySelected.input.checked = true;
    query.value = "";
  });
  const render = (): Child[] => {
    const matches = matcher(query.value);
    const all = onlySelected.input.checked ? session.outcome.conflicts : session.conflicts;
    const found = all.filter((conflict) => matches(wordsOf(conflict)));
    if (found.length === 0) return [empty(all.length > 0 ? "No conflict matches." : "No conflicts.")];
    return [
      element(
        "p",
        { class: "lead" },
        "At each path, two features on different rows give a result that depends on their order.",
      ),
      paged("cards", found, 25, (conflict) => card(session, conflict)),
    ];
  };
  const toolbar = element("div", { class: "toolbar" }, query, onlySelected.label);
  return { total: session.conflicts.length, toolbar, render };
}
