import { type Both, both, formulasOf, type Outcomes } from "./comparison.js";
import { type Formula, partsOf } from "./formula.js";
import { type Shuffle, type Side, shuffleKey } from "./traits.js";

function shuffleIn({ trait }: Formula): Shuffle | undefined {
  if (!trait || !("buckets" in trait)) return undefined;
  const { buckets, ...shuffle } = trait;
  return shuffle;
}

/** Whose buckets the shares count: the subject's own, or else those of what changed. */
function countedShuffles(parts: Both<ReadonlySet<Formula>>, own: Both<Shuffle | undefined>): Shuffle[] {
  const used = both(
    parts,
    (side) => new Set([...side].flatMap((each) => shuffleIn(each) ?? []).map(shuffleKey)),
  );
  let [old, current] = both(own, (shuffle, index) =>
    shuffle && used[index].has(shuffleKey(shuffle)) ? shuffle : undefined,
  );
  if (!old && !current) {
    [old, current] = both(parts, (side, index) => {
      const changed = [...side].find((each) => shuffleIn(each) && !parts[1 - index]?.has(each));
      return changed && shuffleIn(changed);
    });
  }
  if (old && current && !used[1].has(shuffleKey(old)) && !used[0].has(shuffleKey(current)))
    return [old, current];
  const only = current ?? old;
  return only ? [only] : [];
}

/** Chooses the terms in which a change is told: whose buckets are counted, and which names describe the audiences. */
export class Framing {
  /** Two only if each revision has its own, and then the earlier is first. */
  readonly shuffles: readonly Shuffle[];
  readonly #keys: readonly string[];
  readonly #parts: Both<ReadonlySet<Formula>>;
  readonly #opened = new Set<Formula>();

  constructor(sides: Both<Outcomes>, own: Both<Shuffle | undefined>) {
    this.#parts = both(sides, (outcomes) => partsOf(formulasOf([outcomes])));
    this.shuffles = countedShuffles(this.#parts, own);
    this.#keys = this.shuffles.map(shuffleKey);

    const all = [...new Set(this.#parts.flatMap((side) => [...side]))].sort((a, b) => a.id - b.id);
    const changedTopics = (side: Side): Set<number | undefined> =>
      new Set(all.flatMap((each) => (each.trait && this.sideOf(each) === side ? [each.topic] : [])));
    const topics = [changedTopics("before"), changedTopics("after")];
    const counting = new Set<Formula>();
    const sharing = new Set<Formula>();
    for (const formula of all) {
      const { trait, parts } = formula;
      const isInBoth = this.sideOf(formula) === undefined;
      if (this.isCounted(formula) || parts.some((part) => counting.has(part))) counting.add(formula);
      if ((isInBoth && trait && !("idAt" in trait)) || parts.some((part) => sharing.has(part)))
        sharing.add(formula);
      if (!trait || parts.length === 0) continue;
      // A name can't stand for what the counted buckets decide, nor tell what was edited inside it.
      const isEdited =
        !isInBoth &&
        (topics.every((side) => side.has(formula.topic)) || ("conditions" in trait && sharing.has(formula)));
      if (counting.has(formula) || isEdited) this.#opened.add(formula);
    }
  }

  /** The one revision that asks about a formula, or `undefined` if both do. */
  sideOf(formula: Formula): Side | undefined {
    const [isOld, isCurrent] = both(this.#parts, (side) => side.has(formula));
    return isOld === isCurrent ? undefined : isOld ? "before" : "after";
  }

  /** Whether this is a name that the audiences must spell out. */
  isOpened(formula: Formula): boolean {
    return this.#opened.has(formula);
  }

  /** Whether this is a range of the buckets that the shares count. */
  isCounted(formula: Formula): boolean {
    const shuffle = shuffleIn(formula);
    return shuffle !== undefined && this.#keys.includes(shuffleKey(shuffle));
  }
}
