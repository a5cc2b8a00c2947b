import type { Experiment } from "../../../../catalog/experiment.js";
import type { Range } from "../../../../targeting/bucketing.js";
import { periodWords } from "../../../life/audience-words.js";
import { type Child, element } from "../dom.js";
import { paged } from "../lists.js";
import { badge, code, empty, facts, featureLinks } from "../parts.js";
import type { Session } from "../session.js";
import { percent } from "../text.js";
import type { View } from "./view.js";

/** How many `tint-` classes the style sheet has. */
const TINTS = 5;

function widthOf([from, to]: Range): number {
  return to - from;
}

function row(tint: string, name: string, share: number, ...rest: Child[]): HTMLElement {
  return element(
    "tr",
    {},
    element("th", { scope: "row" }, element("span", { class: `swatch ${tint}` }), name),
    element("td", {}, percent(share)),
    element("td", {}, ...rest),
  );
}

function card(session: Session, experiment: Experiment): HTMLElement {
  const { name, document, group, seed, variants, environments, from, until } = experiment;
  const { unit, conditions } = document.data;
  const coverage = variants.reduce((sum, { range }) => sum + widthOf(range), 0);
  const admitted = group ? widthOf(group.range) : 1;
  const outside = 1 - coverage * admitted;
  const bar = element("div", { class: "bar", "aria-hidden": true });
  const body = element("tbody");
  for (const [index, { assignment, range, features }] of variants.entries()) {
    const [tint, share] = [`tint-${index % TINTS}`, widthOf(range) * admitted];
    bar.appendChild(element("span", { class: tint })).style.width = `${share * 100}%`;
    const isAssigned = session.outcome.selection.assignments.includes(assignment);
    const enables =
      features.length > 0 ? featureLinks(session, features) : element("span", { class: "muted" }, "none");
    body.append(row(tint, assignment.variant, share, enables, isAssigned && badge("assigned", "accent")));
  }
  // Shares that make up the whole can miss 1 by a rounding error.
  if (outside > 1e-9) body.append(row("", "Not in the experiment", outside));
  const headings = ["Variant", "Share of ids", "Features"].map((text) =>
    element("th", { scope: "col" }, text),
  );
  return element(
    "li",
    {},
    element("h3", {}, name),
    facts({
      Unit: element("code", {}, unit as string),
      Coverage: percent(coverage),
      Group: group && `${group.name}, ${group.range.map(percent).join(" to ")}`,
      Seed: seed.text !== name && seed.text,
      Environments: environments?.join(", "),
      Runs: periodWords(from, until),
      Conditions: conditions ? code(conditions) : undefined,
    }),
    bar,
    element("table", { class: "variants" }, element("thead", {}, element("tr", {}, ...headings)), body),
  );
}

/** How each experiment splits the ids that meet its conditions. */
export function experimentsView(session: Session): View {
  const { experiments } = session.catalog;
  const render = (): Child[] => [
    experiments.length > 0
      ? paged("cards", experiments, 25, (experiment) => card(session, experiment))
      : empty("There are no experiments. Each is a file under _experiments/."),
  ];
  return { total: experiments.length, render };
}
