import type { Feature } from "../../../catalog/feature.js";
import { clip } from "../../../model/display.js";
import { formatPlace, messageOf, OptifoldError, type Problem } from "../../../model/error.js";
import type { Json } from "../../../model/json.js";
import { hasExpired } from "../../expiry.js";
import type { FeatureState } from "../../life/state.js";
import { button, type Child, element } from "./dom.js";
import { paged } from "./lists.js";
import type { Session } from "./session.js";
import { inline } from "./text.js";

// The small pieces that several panels and views are made of.

export function badge(
  text: string,
  tone: "plain" | "accent" | "success" | "warning" | "danger" = "plain",
): HTMLElement {
  return element("span", { class: `badge ${tone}` }, text);
}

export function empty(text: string): HTMLElement {
  return element("p", { class: "empty" }, text);
}

export function code(value: Json, most?: number): HTMLElement {
  return element("code", {}, clip(inline(value), most));
}

/** Text in which no line breaks at the hyphens of a date. */
export function withDates(text: string): Child[] {
  return text
    .split(/(\d{4}-\d\d-\d\d(?:T\d\d:\d\d)?)/)
    .map((part, index) => (index % 2 === 1 ? element("time", {}, part) : part));
}

/** A feature's state, with a line for each clause. */
export function stateLine({ status, clauses }: FeatureState): HTMLElement {
  const lines = clauses.map((clause, index) =>
    element("span", {}, ...withDates(clause), index < clauses.length - 1 && "; "),
  );
  return element("p", { class: `state ${status}` }, ...lines);
}

export function expiry({ parts: { metadata } }: Feature, now: number): Child {
  const { isPersistent, bestBeforeDate } = metadata;
  if (isPersistent) return "persistent";
  if (!bestBeforeDate) return undefined;
  return hasExpired(metadata, now) ? badge(`expired ${bestBeforeDate}`, "danger") : `until ${bestBeforeDate}`;
}

export function featureLink(session: Session, feature: Feature): HTMLElement {
  return button({ class: "link" }, () => session.show("Feature", feature), feature.name);
}

export function featureLinks(session: Session, features: readonly Feature[], size: number = 12): HTMLElement {
  return paged("links", features, size, (feature) => element("li", {}, featureLink(session, feature)));
}

/** Terms and their descriptions, less the terms that have none. */
export function facts(entries: Readonly<Record<string, Child>>): HTMLElement {
  const rows = Object.entries(entries)
    .filter(([, value]) => value)
    .map(([term, value]) => element("div", {}, element("dt", {}, term), element("dd", {}, value)));
  return element("dl", { class: "facts" }, ...rows);
}

export function searchBox(label: string, changed: () => void): HTMLInputElement {
  const input = element("input", {
    type: "search",
    "aria-label": label,
    placeholder: label,
    spellcheck: false,
  });
  input.addEventListener("input", changed);
  return input;
}

export function checkbox(text: string, changed: () => void): { label: HTMLElement; input: HTMLInputElement } {
  const input = element("input", { type: "checkbox" });
  input.addEventListener("change", changed);
  return { input, label: element("label", { class: "check" }, input, text) };
}

export function menu(label: string, choices: readonly string[], changed: () => void): HTMLSelectElement {
  const options = choices.map((choice) => element("option", {}, choice));
  const select = element("select", { "aria-label": label }, ...options);
  select.addEventListener("change", changed);
  return select;
}

export function problemBox(title: string, error: unknown): HTMLElement {
  const isOurs = error instanceof OptifoldError;
  const problems: readonly Problem[] = isOurs ? error.problems : [{ message: messageOf(error) }];
  const lines = problems.map((problem) =>
    element(
      "p",
      {},
      problem.file !== undefined && element("code", {}, `${formatPlace(problem)}: `),
      problem.message,
      problem.hint && element("span", { class: "hint" }, problem.hint),
    ),
  );
  const heading = element("p", {}, element("strong", {}, title), " ", isOurs && badge(error.code, "danger"));
  return element("div", { class: "problem", role: "alert" }, heading, ...lines);
}
