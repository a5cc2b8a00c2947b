import { type ChangeObject, diffArrays, diffWordsWithSpace } from "diff";
import { isList, type Json } from "../model/json.js";
import { json, type Paint } from "./text.js";

/** A string or array that is shorter than this on both sides reads better whole. */
const LONG = 60;
/** How much that is unchanged is kept on each side of a change. */
const CONTEXT = Object.freeze({ characters: 30, items: 2 });
/** Without a bound, the search takes quadratic time. */
const BOUND = Object.freeze({ maxEditLength: 500 });

/** Unchanged text, and the change that follows it. */
interface Step {
  kept: string;
  removed: string;
  added: string;
}

function marked(removed: string, added: string, paint: Paint): string {
  return (removed && paint("red", `[-${removed}-]`)) + (added && paint("green", `{+${added}+}`));
}

/** Changes with only spaces between them are one change, so that a new sentence reads as a sentence. */
function stepsOf(parts: readonly ChangeObject<string>[]): Step[] {
  let step: Step = { kept: "", removed: "", added: "" };
  const steps = [step];
  for (const [index, { value, added, removed }] of parts.entries()) {
    const isBridge = !added && !removed && value.trim() === "" && index > 0 && index < parts.length - 1;
    if (added || removed || isBridge) {
      if (!added) step.removed += value;
      if (!removed) step.added += value;
    } else if (index === 0) step.kept = value;
    else {
      step = { kept: value, removed: "", added: "" };
      steps.push(step);
    }
  }
  return steps;
}

/** The start of a text, up to the end of a word, or failing that of a character. */
function headOf(text: string): string {
  return text.slice(0, CONTEXT.characters + 1).replace(/\s\S*$|[\ud800-\udbff]$/, "");
}

function tailOf(text: string): string {
  return text.slice(-CONTEXT.characters - 1).replace(/^\S*\s|^[\udc00-\udfff]/, "");
}

/** Changes that lie far apart get a line each. */
function wordByWord(before: string, after: string, paint: Paint): string[] | undefined {
  const parts = diffWordsWithSpace(before, after, BOUND);
  const steps = parts ? stepsOf(parts) : [];
  if (!steps.some(({ kept }) => /[\p{L}\p{N}]/u.test(kept))) return undefined;
  const escaped = (text: string): string => json(text).slice(1, -1);
  const pieces = steps.map(({ kept, removed, added }, index) => {
    const [followsChange, leadsToChange] = [index > 0, removed !== "" || added !== ""];
    const head = followsChange ? headOf(kept) : "";
    const tail = leadsToChange ? tailOf(kept) : "";
    const isCut = kept.length > head.length + tail.length + CONTEXT.characters;
    const gap = followsChange && leadsToChange ? "…\n…" : "…";
    const context = isCut ? escaped(head) + gap + escaped(tail) : escaped(kept);
    return context + marked(escaped(removed), escaped(added), paint);
  });
  return pieces
    .join("")
    .split("\n")
    .map((line) => `"${line}"`);
}

function itemByItem(before: readonly Json[], after: readonly Json[], paint: Paint): string[] | undefined {
  const textsOf = (items: readonly Json[]): string[] => items.map((item) => json(item));
  const parts = diffArrays(textsOf(before), textsOf(after), BOUND);
  if (!parts?.some(({ added, removed }) => !added && !removed)) return undefined;
  const pieces = parts.flatMap(({ value: items, added, removed }, index) => {
    if (removed) return [marked(items.join(", "), "", paint)];
    if (added) return [marked("", items.join(", "), paint)];
    const head = index > 0 ? items.slice(0, CONTEXT.items) : [];
    const tail = index < parts.length - 1 ? items.slice(-CONTEXT.items) : [];
    return items.length > head.length + tail.length + 1 ? [...head, "…", ...tail] : items;
  });
  return [`[ ${pieces.join(", ")} ]`];
}

/**
 * Lines that mark what differs within a long string or array, as `[-removed-]{+added+}`. It gives `undefined`
 * for other values, and for those that have too little in common.
 */
export function inlineDiff(
  before: Json | undefined,
  after: Json | undefined,
  paint: Paint,
): string[] | undefined {
  if (json(before).length < LONG && json(after).length < LONG) return undefined;
  if (typeof before === "string" && typeof after === "string") return wordByWord(before, after, paint);
  return isList(before) && isList(after) ? itemByItem(before, after, paint) : undefined;
}
