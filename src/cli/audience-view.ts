import { conditionWords } from "../review/life/condition-words.js";
import type { Move } from "../review/moves/moves.js";
import type { BucketTrait, Clause } from "../review/moves/traits.js";
import { formatShare } from "../targeting/shares.js";

/** A heading that is longer goes on in a new line, since a block of code in Markdown doesn't wrap. */
const LONGEST_LINE = 100;

function bucketWords({ unit, seed, buckets }: BucketTrait): string {
  const ranges = buckets.map(([from, to]) => `${formatShare(from)} to ${formatShare(to)}`).join(" or ");
  const owner = /^(group|segment|rollout):(.+)$/s.exec(seed);
  return `${unit} is in the buckets ${ranges} of ${owner ? `${owner[1]} ${owner[2]}` : `the seed ${JSON.stringify(seed)}`}`;
}

function traitWords(clause: Clause, isPart: boolean): string {
  const { holds } = clause;
  if ("conditions" in clause)
    return conditionWords(holds ? clause.conditions : { not: clause.conditions }, isPart);
  if ("summary" in clause) return clause.summary;
  if ("idAt" in clause) return `${clause.idAt} has ${holds ? "an" : "no"} id`;
  if ("buckets" in clause) return bucketWords(clause) + (clause.hashVersion ? " (hash version 1)" : "");
  if ("experiment" in clause)
    return `${holds ? "in" : "not in"} variant ${clause.variants.join(" or ")} of experiment ${clause.experiment}`;
  if (clause.is === "requested") return `the request ${holds ? "names" : "doesn't name"} ${clause.feature}`;
  return `${clause.feature} is ${holds ? "on" : "off"}`;
}

function placeWords({ environments }: Move, all: number): string {
  if (environments.length === all) return "";
  const names = environments.filter((name) => name !== null);
  const places = [
    names.length > 0 && `in ${names.join(", ")}`,
    environments.includes(null) && "with no environment",
  ];
  return places.filter(Boolean).join(" or ");
}

/** Where, when and whom a move is about. It has no lines if that is everybody, everywhere and from now on. */
export function headingOf(move: Move, clauses: readonly Clause[], environments: number): string[] {
  const period = [move.from && `from ${move.from}`, move.until && `until ${move.until}`]
    .filter(Boolean)
    .join(" ");
  const [first, ...others] = clauses.map((clause) => {
    const words = traitWords(clause, clauses.length > 1);
    return clause.revision ? `${words} (${clause.revision} this change)` : words;
  });
  const start = [placeWords(move, environments), period, first && `if ${first}`].filter(Boolean).join(", ");
  if (!start) return [];
  const lines = [start.charAt(0).toUpperCase() + start.slice(1)];
  for (const words of others) {
    const line = `${lines.at(-1)} and ${words}`;
    if (line.length > LONGEST_LINE) lines.push(`    and ${words}`);
    else lines[lines.length - 1] = line;
  }
  return lines.with(-1, `${lines.at(-1)}:`);
}
