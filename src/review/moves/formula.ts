import type { Trait } from "./traits.js";

/** A yes-or-no question about a request. */
export interface Formula {
  /** A formula's id is higher than those of its parts. */
  readonly id: number;
  /**
   * `first` has pairs of a test and an answer, and gives the answer of the first test that holds, or else no.
   * `trait` is a leaf, or a name for its one part. `gate` is a leaf that an environment and an instant settle.
   */
  readonly kind: "yes" | "no" | "not" | "and" | "or" | "first" | "trait" | "gate";
  readonly parts: readonly Formula[];
  readonly trait?: Trait;
  /** The same number for traits that are about one thing, whichever revision gives them their meaning. */
  readonly topic?: number;
  /** When a gate opens or closes. */
  readonly instants?: readonly number[];
}

export const NO: Formula = Object.freeze({ id: 0, kind: "no", parts: [] });
export const YES: Formula = Object.freeze({ id: 1, kind: "yes", parts: [] });

/** Makes formulas, each only once, so that what two revisions decide alike is one object. */
export class Logic {
  readonly #made = new Map<string, Formula>();
  readonly #topics = new Map<string, number>();

  leaf(trait: Trait): Formula {
    return this.#trait(trait, []);
  }

  /** Lets words stand for a formula: "in segment staff". */
  named(trait: Trait, body: Formula): Formula {
    return body === YES || body === NO ? body : this.#trait(trait, [body]);
  }

  gate(key: string, instants: readonly number[]): Formula {
    return this.#make("gate", [], key, { instants });
  }

  not(part: Formula): Formula {
    if (part === YES || part === NO) return part === YES ? NO : YES;
    return part.kind === "not" ? (part.parts[0] as Formula) : this.#make("not", [part]);
  }

  and(parts: readonly Formula[]): Formula {
    return this.#join("and", parts, YES, NO);
  }

  or(parts: readonly Formula[]): Formula {
    return this.#join("or", parts, NO, YES);
  }

  /** It is flat, so that a long list of rules doesn't make a deep formula. */
  first(pairs: readonly Formula[]): Formula {
    const kept: Formula[] = [];
    for (let index = 0; index < pairs.length && kept.at(-2) !== YES; index += 2)
      if (pairs[index] !== NO) kept.push(pairs[index] as Formula, pairs[index + 1] as Formula);
    while (kept.at(-1) === NO) kept.length -= 2;
    if (kept.length === 0) return NO;
    return kept.length === 2 ? this.and(kept) : this.#make("first", kept);
  }

  /** Rebuilds formulas with some traits replaced. A trait that has no replacement is kept whole. */
  replacing(
    replace: (trait: Formula, rebuilt: (part: Formula) => Formula) => Formula | undefined,
  ): (formula: Formula) => Formula {
    const done = new Map<Formula, Formula>();
    const rebuilt = (formula: Formula): Formula => {
      const { kind } = formula;
      if (kind === "yes" || kind === "no" || kind === "gate") return formula;
      let result = done.get(formula);
      if (result) return result;
      if (kind === "trait") result = replace(formula, rebuilt) ?? formula;
      else {
        const parts = formula.parts.map(rebuilt);
        if (parts.every((part, index) => part === formula.parts[index])) result = formula;
        else result = kind === "not" ? this.not(parts[0] as Formula) : this[kind](parts);
      }
      done.set(formula, result);
      return result;
    };
    return rebuilt;
  }

  #trait(trait: Trait, parts: readonly Formula[]): Formula {
    const text = JSON.stringify(trait);
    const subject = "experiment" in trait ? JSON.stringify(trait.experiment) : text;
    if (!this.#topics.has(subject)) this.#topics.set(subject, this.#topics.size);
    return this.#make("trait", parts, text, { trait, topic: this.#topics.get(subject) });
  }

  #join(kind: "and" | "or", parts: readonly Formula[], neutral: Formula, settling: Formula): Formula {
    if (parts.includes(settling)) return settling;
    const kept = [...new Set(parts)].filter((part) => part !== neutral);
    return kept.length > 1 ? this.#make(kind, kept) : (kept[0] ?? neutral);
  }

  #make(kind: Formula["kind"], parts: readonly Formula[], text = "", more?: Partial<Formula>): Formula {
    const key = `${kind} ${parts.map(({ id }) => id).join()} ${text}`;
    let formula = this.#made.get(key);
    if (!formula) {
      formula = { id: this.#made.size + 2, kind, parts, ...more };
      this.#made.set(key, formula);
    }
    return formula;
  }
}

/** Some formulas and all that they are made of, from left to right. It doesn't look into what `isWhole` accepts. */
export function partsOf(roots: readonly Formula[], isWhole?: (formula: Formula) => boolean): Set<Formula> {
  const found = new Set<Formula>();
  const stack = roots.toReversed();
  for (let formula = stack.pop(); formula; formula = stack.pop()) {
    if (found.has(formula)) continue;
    found.add(formula);
    if (isWhole?.(formula)) continue;
    for (let index = formula.parts.length - 1; index >= 0; index--)
      stack.push(formula.parts[index] as Formula);
  }
  return found;
}
