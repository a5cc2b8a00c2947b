import { clip, count } from "../../../../model/display.js";
import type { Json } from "../../../../model/json.js";
import { formatPath, type Path, pathId, startsWith } from "../../../../model/path.js";
import { quote } from "../../../../model/text.js";
import { internalsOf } from "../../../../provider/internals.js";
import type { PinnedSelection } from "../../../../provider/selection.js";
import { keysOf } from "../../../../read/reader.js";
import { button, type Child, element, fill } from "../dom.js";
import { navigable, paged } from "../lists.js";
import { badge, checkbox, empty, problemBox, searchBox } from "../parts.js";
import type { Session } from "../session.js";
import { inline, LONGEST_VALUE, matcher } from "../text.js";
import { type BracketLine, jsonLines, type Line, type ValueLine } from "./json-lines.js";
import { sourceLabel, sourceTable } from "./sources.js";
import type { View } from "./view.js";

/** Defaults of more lines than this would bury the few that a feature changes. */
const PAGE_LINES = 200;

interface Reading {
  readonly options: Readonly<Record<string, Json>>;
  readonly errors: ReadonlyMap<string, unknown>;
}

/** Key by key, so that one broken template doesn't hide all the rest. */
function read(selection: PinnedSelection): Reading {
  const { snapshot, choice } = internalsOf(selection);
  const options: Record<string, Json> = {};
  const errors = new Map<string, unknown>();
  for (const key of keysOf(snapshot.reader.layersWith(choice.applied()))) {
    try {
      const value = selection.getOptions(key) as Json | undefined;
      if (value !== undefined) options[key] = value;
    } catch (error) {
      errors.set(key, error);
    }
  }
  return { options, errors };
}

function lineText(path: Path, named: boolean, ...rest: Child[]): HTMLElement {
  const key = path.at(-1);
  const name = named && typeof key === "string" && `${JSON.stringify(key)}: `;
  const text = element("code", {}, name, ...rest);
  text.style.setProperty("--depth", String(path.length));
  return text;
}

function bracketRow({ path, bracket, comma }: BracketLine): HTMLElement {
  return element("li", {}, lineText(path, "{[".includes(bracket), bracket, comma && ","));
}

/** `opened` holds the paths whose sources are in sight, which stay so while the reader reorders features. */
function valueRow(
  { outcome }: Session,
  { path, value, state, comma }: ValueLine,
  opened: Set<string>,
): HTMLElement {
  const id = pathId(path);
  const explanation = outcome.selection.explain(path);
  const isContested = outcome.conflicts.some((conflict) => startsWith(path, conflict.path));
  const summary = element(
    "summary",
    { title: formatPath(path) },
    lineText(
      path,
      true,
      element("span", { class: `value ${typeof value}` }, clip(inline(value), LONGEST_VALUE)),
      comma && ",",
    ),
    state === "changed" && element("span", { class: "unseen" }, "changed"),
    isContested && badge("order", "warning"),
    sourceLabel(explanation),
  );
  const details = element("details", {}, summary);
  const setOpen = (open: boolean): void => {
    if (open) opened.add(id);
    else opened.delete(id);
    if (open && details.childElementCount === 1) details.append(sourceTable(explanation));
  };
  details.open = opened.has(id);
  setOpen(details.open);
  details.addEventListener("toggle", () => setOpen(details.open));
  return element("li", { class: state }, details);
}

/** The resolved JSON of the selection, with the source of each value. */
export function optionsView(session: Session, refresh: () => void): View {
  const defaults = read(session.provider.select([], { rollouts: false })).options;
  const opened = new Set<string>();
  const query = searchBox("Filter by path", refresh);
  const onlyChanges = checkbox("Only changes", refresh);
  onlyChanges.input.checked = jsonLines(defaults, defaults, () => true).length > PAGE_LINES;
  const status = element("span", { class: "muted grow", role: "status" });
  const copy = button(
    {},
    async () => {
      try {
        await navigator.clipboard.writeText(
          JSON.stringify(session.outcome.selection.getAllOptions(), null, 2),
        );
        fill(status, "Copied.");
      } catch {
        fill(status, "The browser didn't allow copying.");
      }
    },
    "Copy JSON",
  );

  const render = (): Child[] => {
    const { options, errors } = read(session.outcome.selection);
    const isBare = session.outcome.features.length === 0;
    const matches = matcher(query.value);
    // A key that can't be read hasn't been removed.
    const comparable = Object.fromEntries(Object.entries(defaults).filter(([key]) => !errors.has(key)));
    let changes = 0;
    const lines = jsonLines(options, comparable, ({ path, state }) => {
      if (state !== "same") changes++;
      return (state !== "same" || isBare || !onlyChanges.input.checked) && matches(formatPath(path));
    });
    onlyChanges.input.disabled = isBare;
    copy.disabled = errors.size > 0;
    fill(status, isBare ? "The defaults alone" : `${count(changes, "change")} from the defaults`);
    const row = (line: Line): HTMLElement =>
      "bracket" in line ? bracketRow(line) : valueRow(session, line, opened);
    return [
      errors.size > 0 &&
        paged("problems", [...errors], 10, ([key, error]) =>
          element("li", {}, problemBox(`The key ${quote(key)} can't be read.`, error)),
        ),
      lines.length > 0 ? navigable("json", lines, PAGE_LINES, row) : empty("There are no values to show."),
    ];
  };
  return { toolbar: element("div", { class: "toolbar" }, query, onlyChanges.label, status, copy), render };
}
