import type { Move } from "../review/moves/moves.js";

/** How to say that some of an audience move one way, and that none does. */
type Wording = readonly [some: (whom: string) => string, none: string];
export type Wordings = readonly [gains: Wording, loses: Wording];

function verb(plural: string, singular: string): Wording {
  return [(whom) => `${whom} ${plural}`, `none ${singular}`];
}

export const OF_FEATURES: Wordings = [verb("gain it", "gains it"), verb("lose it", "loses it")];
export const OF_MEMBERS: Wordings = [verb("join it", "joins it"), verb("leave it", "leaves it")];
export const OF_KILLS: Wordings = [
  [(whom) => `it is now killed for ${whom}`, ""],
  [(whom) => `it is no longer killed for ${whom}`, ""],
];
const CHANGES_VARIANT = verb("change variant", "changes variant");

/** The pointers to the ids that a move's shares count. */
export function unitsOf({ by }: Move): string[] {
  return [...new Set(by.map(({ unit }) => unit))];
}

function joined(parts: readonly string[]): string {
  return parts.length > 1 ? `${parts.slice(0, -1).join(", ")}, and ${parts.at(-1)}` : parts.join("");
}

/** Such as "10% → 25%: 15% of these ids gain it, and none loses it." */
export function sharesSentence(move: Move, [gains, loses]: Wordings, whom: string): string {
  if (move.audience === null)
    return "Who moves depends on the population, as there are too many cases to list.";
  const shares = "joined" in move ? [move.joined, move.left, move.moved] : [move.gained, move.lost];
  const ways = shares.map((share, index) => ({ share, wording: [gains, loses][index] ?? CHANGES_VARIANT }));
  const some = ways
    .filter(({ share }) => share !== 0)
    .map(({ share, wording: [words] }, index) => {
      const amount = share === null ? "some" : share === 100 ? "all" : `${share}%`;
      return words(index > 0 ? amount : `${amount} of ${whom}`);
    });
  // After "all", nobody is left to speak of.
  const none = shares.includes(100)
    ? []
    : ways.filter(({ share }) => share === 0).map(({ wording }) => wording[1]);
  const units = unitsOf(move);
  const [before, after] = units.length > 1 ? units.map((unit) => ` by ${unit}`) : ["", ""];
  const doubt = shares.includes(null) ? " How many depends on the population." : "";
  return `${move.before}%${before} → ${move.after}%${after}: ${joined([...some, ...none.filter(Boolean)])}.${doubt}`;
}
