import { isList, type Json } from "../../model/json.js";
import { BUCKETS, GROUP_PREFIX, groupPlacer, holds, idOf, Seed } from "../../targeting/bucketing.js";
import { TYPES } from "../../targeting/constraint-types.js";
import type { Answer } from "./answers.js";
import type { Comparison } from "./comparison.js";
import { type Formula, NO, partsOf, YES } from "./formula.js";
import { type BucketTrait, singleTestOf } from "./traits.js";

/** Ids that answer every list and range of buckets alike. */
export interface IdGroup {
  readonly ids: Json[];
  /** What is left of a formula for a request with one of these ids. */
  settled(formula: Formula): Formula;
}

function bucketTest({ seed, hashVersion, buckets }: BucketTrait): (id: string) => boolean {
  const shuffle = new Seed(seed);
  const place = hashVersion && groupPlacer(seed.slice(GROUP_PREFIX.length), hashVersion);
  return (id) => {
    const bucket = place ? Math.round(place(id) * BUCKETS) : shuffle.bucketOf(id);
    return buckets.some((range) => holds(range, bucket));
  };
}

/** The ids that conditions list for one unit. Their buckets are known, so no share has to stand for them. */
export class ListedIds {
  /** For each `equals` or `in` on the unit, its ids as written, by the value that is compared. */
  readonly #lists = new Map<Formula, ReadonlyMap<unknown, Json>>();
  readonly #tests = new Map<Formula, (value: unknown) => boolean>();

  constructor(
    readonly unit: string,
    formulas: readonly Formula[],
    readonly comparison: Comparison,
  ) {
    const types = comparison.typesOf(unit);
    // Under another type, one listed value may match several ids.
    if (types.some((type) => type && type.read !== TYPES.text.read)) return;
    const read = types.some(Boolean) ? String : (item: Json): Json => item;
    for (const formula of partsOf(formulas)) {
      const { trait } = formula;
      if (trait && "idAt" in trait && trait.idAt === unit) this.#tests.set(formula, () => true);
      if (trait && "buckets" in trait && trait.unit === unit) {
        const isInside = bucketTest(trait);
        this.#tests.set(formula, (value) => isInside(String(value)));
      }
      const single = singleTestOf(trait);
      if (single?.pointer !== unit || single.ignoresCase || !["equals", "in"].includes(single.test)) continue;
      const items = single.test === "in" && isList(single.operand) ? single.operand : [single.operand];
      // As text, "0" also matches the number 0, which is no id.
      if (items.some((item) => idOf(item) === undefined || item === "0")) continue;
      const list = new Map<unknown, Json>(items.map((item) => [read(item), item]));
      this.#lists.set(formula, list);
      this.#tests.set(formula, (value) => list.has(value));
    }
  }

  /** The only ids that can give these answers, or `undefined` if an id that isn't listed can too. */
  pinnedBy(steps: readonly Answer[]): [value: unknown, written: Json][] | undefined {
    if (this.#lists.size === 0) return undefined;
    const unlisted = this.#settling((each) => (this.#lists.has(each) ? false : undefined));
    const pin = steps.find((step) => contradicts(unlisted, step));
    if (!pin) return undefined;
    const isLeft = (value: unknown): boolean =>
      steps.every(({ question, clause }) => this.#lists.get(question)?.has(value) !== !clause.holds);
    return [...partsOf([pin.question])]
      .flatMap((part) => [...(this.#lists.get(part) ?? [])])
      .filter(([value]) => isLeft(value));
  }

  groupsOf(ids: ReadonlyMap<unknown, Json>): IdGroup[] {
    const tests = [...this.#tests.values()];
    const groups = new Map<string, IdGroup>();
    for (const [value, written] of ids) {
      const key = tests.map((test) => Number(test(value))).join("");
      const group = groups.get(key) ?? {
        ids: [],
        settled: this.#settling((each) => this.#tests.get(each)?.(value)),
      };
      group.ids.push(written);
      groups.set(key, group);
    }
    return [...groups.values()];
  }

  #settling(answerTo: (trait: Formula) => boolean | undefined): IdGroup["settled"] {
    const { logic } = this.comparison;
    return logic.replacing((each, rebuilt) => {
      const answer = answerTo(each);
      if (answer !== undefined) return answer ? YES : NO;
      const body = each.parts[0] && rebuilt(each.parts[0]);
      return body && each.trait && body !== each.parts[0] ? logic.named(each.trait, body) : undefined;
    });
  }
}

/** Whether what is known of an id rules out an answer. */
export function contradicts(settled: IdGroup["settled"], { question, clause }: Answer): boolean {
  return settled(question) === (clause.holds ? NO : YES);
}
