import { type ChangeObject, diffWordsWithSpace } from "diff";
import { json, type Paint } from "./text.js";

/** How much unchanged text is kept on each side of a change. */
const CONTEXT = 40;

/** Unchanged text, and the change that follows it. */
interface Step {
  kept: string;
  removed: string;
  added: string;
}

/** Changes with only spaces between them are one change, so that a new sentence reads as a sentence. */
function stepsOf(parts: readonly ChangeObject<string>[]): Step[] {
  const steps: Step[] = [{ kept: "", removed: "", added: "" }];
  for (const [index, { value, added, removed }] of parts.entries()) {
    const step = steps.at(-1) as Step;
    const isBridge = !added && !removed && value.trim() === "" && index > 0 && index < parts.length - 1;
    if (removed || isBridge) step.removed += value;
    if (added || isBridge) step.added += value;
    if (added || removed || isBridge) continue;
    if (index === 0) step.kept = value;
    else steps.push({ kept: value, removed: "", added: "" });
  }
  return steps;
}

/** One line that marks the words that differ, or `undefined` if the texts have too little in common. */
export function wordByWord(before: string, after: string, paint: Paint): string | undefined {
  // Without a bound, the search takes quadratic time.
  const parts = diffWordsWithSpace(before, after, { maxEditLength: 500 });
  if (!parts) return undefined;
  const inner = (text: string): string => json(text).slice(1, -1);
  const pieces = stepsOf(parts).map(({ kept, removed, added }, index) => {
    const head = index === 0 ? "" : kept.slice(0, CONTEXT);
    const tail = removed || added ? kept.slice(-CONTEXT) : "";
    const context = inner(head.length + tail.length + 10 < kept.length ? `${head}…${tail}` : kept);
    return (
      context +
      (removed && paint("red", `[-${inner(removed)}-]`)) +
      (added && paint("green", `{+${inner(added)}+}`))
    );
  });
  return `"${pieces.join("")}"`;
}
