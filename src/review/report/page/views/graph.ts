import type { Catalog } from "../../../../catalog/catalog.js";
import type { Feature } from "../../../../catalog/feature.js";
import { button, element, shape } from "../dom.js";
import type { Session } from "../session.js";
import { type Cell, layOut } from "./graph-layout.js";

const WIDTH = 200;
const HEIGHT = 26;
const COLUMN = WIDTH + 48;
const ROW = HEIGHT + 8;

/** The most features that one drawing holds; more can't be followed by eye. */
export const MOST_DRAWN = 60;

/** `dependents` leaves out the defaults files, which can import too. */
export function importersOf({ defaultsFiles }: Catalog, feature: Feature): Feature[] {
  return [...defaultsFiles.filter(({ imports }) => imports.includes(feature)), ...feature.dependents];
}

/** All that repeated steps lead to from a feature, nearest first. */
export function reach(start: Feature, step: (feature: Feature) => readonly Feature[]): Feature[] {
  const seen = new Set([start]);
  for (const feature of seen) for (const next of step(feature)) seen.add(next);
  return [...seen].slice(1);
}

function linesFrom({ column, row, passes, next }: Cell): string {
  const [x, y] = [column * COLUMN + WIDTH, row * ROW + HEIGHT / 2];
  const curves = next.map((to) => {
    const [endX, endY] = [to.column * COLUMN, to.row * ROW + HEIGHT / 2];
    const middle = (x + endX) / 2;
    return `M${x} ${y}C${middle} ${y} ${middle} ${endY} ${endX - 6} ${endY}h6${to.passes ? "" : "m-5-3l5 3-5 3"}`;
  });
  return `${passes ? `M${x - WIDTH} ${y}h${WIDTH}` : ""}${curves.join("")}`;
}

function box(session: Session, { feature, column, row }: Cell, isSubject: boolean): HTMLElement {
  const imports = feature.imports.map(({ name }) => name).join(", ");
  const isEnabled = session.outcome.enabled.has(feature);
  const label = `${feature.name}${isEnabled ? ", enabled" : ""}${imports && `, imports ${imports}`}`;
  const node = button(
    {
      class: isEnabled ? "node enabled" : "node",
      title: label,
      "aria-label": label,
      "aria-current": isSubject,
    },
    () => session.show("Feature", feature),
    feature.name,
  );
  Object.assign(node.style, {
    left: `${column * COLUMN}px`,
    top: `${row * ROW}px`,
    width: `${WIDTH}px`,
    height: `${HEIGHT}px`,
  });
  return node;
}

/** Draws the imports among these features. An arrow leads from a feature to one that imports it. */
export function graph(session: Session, features: readonly Feature[], subject?: Feature): HTMLElement {
  const cells = layOut(features);
  const width = Math.max(...cells.map(({ column }) => column)) * COLUMN + WIDTH;
  const height = Math.max(...cells.map(({ row }) => row)) * ROW + HEIGHT;
  const lines = shape(
    "svg",
    { width, height, "aria-hidden": true },
    shape("path", { d: cells.map(linesFrom).join("") }),
  );
  const boxes = cells
    .filter(({ passes }) => !passes)
    .map((cell) => box(session, cell, cell.feature === subject));
  return element("div", { class: "graph" }, element("div", {}, lines, ...boxes));
}
