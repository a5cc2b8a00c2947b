import type { Problem } from "../../model/error.js";

/** `optifold serve` knows the warning by its hint, since the message changes as the copy ages. */
export const STAND_IN_HINT = 'The "reloadError" event says why. The source is tried again until it works.';

const UNITS: readonly (readonly [string, number])[] = [
  ["day", 86_400_000],
  ["hour", 3_600_000],
  ["minute", 60_000],
];

function ageOf(time: number): string {
  const ms = Math.max(0, Date.now() - time);
  const [unit, size] = UNITS.find(([, each]) => ms >= each) ?? ["second", 1000];
  const count = Math.floor(ms / size);
  return `${count} ${unit}${count === 1 ? "" : "s"}`;
}

/** A source is named by its place in the list, because its `id` is the user's and may hold a password. */
export function standInWarning(file: string, time: number, index: number, sources: number): Problem {
  const subject = sources === 1 ? "The source" : `Source ${index + 1} of ${sources}`;
  return {
    file,
    message: `${subject} has failed, so its last good copy is serving. The copy is ${ageOf(time)} old, from ${new Date(time).toISOString()}.`,
    hint: STAND_IN_HINT,
  };
}
