import type { Json, JsonObject } from "../../model/json.js";
import { BUCKETS, type Range } from "../../targeting/bucketing.js";
import { CASE_TESTS, TESTS } from "../../targeting/operators.js";
import type { Segment, Segments } from "../../targeting/segments.js";
import { isPartial, type Split } from "../../targeting/shares.js";
import { type Formula, type Logic, NO, YES } from "./formula.js";
import type { Shuffle } from "./traits.js";

export function shuffleOf({ unit, seed }: Split): Shuffle | undefined {
  return unit && { unit: unit.pointer, seed: seed.text };
}

/** The conditions, segments and shares of one revision as formulas. No environment or date bears on them. */
export class ConditionFormulas {
  readonly #known = new Map<JsonObject | Segment, Formula>();

  constructor(
    readonly logic: Logic,
    readonly segments: Segments,
  ) {}

  /** Absent conditions hold. */
  of(conditions: Json | undefined): Formula {
    if (!conditions) return YES;
    const written = conditions as JsonObject;
    if (!this.#known.has(written)) this.#known.set(written, this.#build(written));
    return this.#known.get(written) as Formula;
  }

  inSegment(segment: Segment): Formula {
    if (!this.#known.has(segment)) {
      const parts = [this.of(segment.document.data.members), this.inShare(segment.split, segment.share)];
      this.#known.set(segment, this.logic.and(parts));
    }
    return this.#known.get(segment) as Formula;
  }

  inShare(split: Split, share: number): Formula {
    if (isPartial(share)) return this.inBuckets(shuffleOf(split) as Shuffle, [0, share]);
    return share > 0 ? YES : NO;
  }

  /** Having an id is asked first and apart, so that a request outside some buckets is known to be in the others. */
  inBuckets(shuffle: Shuffle, [from, to]: Range): Formula {
    const { logic } = this;
    if (from >= to) return NO;
    const inRange = to - from === BUCKETS ? YES : logic.leaf({ ...shuffle, buckets: [[from, to]] });
    return logic.and([logic.leaf({ idAt: shuffle.unit }), inRange]);
  }

  #build(conditions: JsonObject): Formula {
    const { logic } = this;
    if (conditions.not) return logic.not(this.of(conditions.not));
    if (typeof conditions.segment === "string") {
      const segment = this.segments.find(conditions.segment) as Segment;
      return logic.named({ conditions: { segment: segment.name } }, this.inSegment(segment));
    }
    const list = (conditions.and ?? conditions.or) as readonly JsonObject[] | undefined;
    const parts = list?.map((part) => this.of(part)) ?? this.#testsOf(conditions);
    const body = conditions.or ? logic.or(parts) : logic.and(parts);
    return parts.length === 1 ? body : logic.named({ conditions }, body);
  }

  #testsOf({ jsonPointer = "", ignoreCase, ...tests }: JsonObject): Formula[] {
    return Object.entries(tests)
      .filter(([test]) => Object.hasOwn(TESTS, test))
      .map(([test, operand]) => {
        const flag: JsonObject = ignoreCase === true && CASE_TESTS.includes(test) ? { ignoreCase } : {};
        return this.logic.leaf({ conditions: { jsonPointer, [test]: operand, ...flag } });
      });
  }
}
