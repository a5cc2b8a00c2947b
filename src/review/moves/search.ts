import type { Answer, Answers } from "./answers.js";
import { areAlike, type Both, both, formulasOf, type Outcomes } from "./comparison.js";
import { type Formula, NO, partsOf, YES } from "./formula.js";
import type { Framing } from "./framing.js";
import { type Shares, sharesOf } from "./shares.js";

/** More than this would tell a reader less than a count of a population does. */
export const MOST_AUDIENCES = 200;
/** Independent conditions multiply the cases, so the search gives up after looking at this many parts of formulas. */
const MOST_WORK = 3_000_000;
const MOST_CLAUSES = 1000;

export interface Case {
  readonly key: string;
  readonly steps: readonly Answer[];
  readonly shares: Shares;
}

export function mapped(sides: Both<Outcomes>, convert: (formula: Formula) => Formula): Both<Outcomes> {
  return both(sides, (side) => new Map(Array.from(side, ([name, formula]) => [name, convert(formula)])));
}

/** Splits all requests by one trait after another, until only the counted buckets are left to decide. */
export class Search {
  isTooLarge = false;
  #work = 0;

  constructor(
    readonly answers: Answers,
    readonly framing: Framing,
  ) {}

  casesOf(sides: Both<Outcomes>, path: readonly Answer[]): Case[] {
    if (this.isTooLarge || areAlike(sides)) return [];
    const { logic } = this.answers.comparison;
    const parts = [...partsOf(formulasOf(sides), ({ kind }) => kind === "trait")];
    this.#work += parts.length + path.length;
    this.isTooLarge = this.#work > MOST_WORK || path.length > MOST_CLAUSES;
    const question = parts.find((part) => part.trait && !this.framing.isCounted(part));
    if (!question) {
      const shares = sharesOf(sides, this.framing.shuffles, logic);
      return shares ? [{ key: JSON.stringify(shares), steps: [], shares }] : [];
    }
    const steps = [true, false]
      .map((holds) => this.answers.to(question, holds, this.framing.sideOf(question)))
      .filter((step) => this.#canFollow(path, step));
    const [met = [], failed = []] = steps.map((step) => {
      const answered = logic.replacing((each) =>
        each === question ? (step.clause.holds ? YES : NO) : undefined,
      );
      return this.casesOf(mapped(sides, answered), [...path, step]);
    });
    // An answer that goes without saying, or that makes no difference to a case, is left out of its words.
    if (steps.length < 2) return met;
    const [metKeys, failedKeys] = both([met, failed], (cases) => new Set(cases.map(({ key }) => key)));
    const after = (step: Answer, each: Case): Case => ({
      key: `${question.id} ${step.clause.holds} ${each.key}`,
      steps: [step, ...each.steps],
      shares: each.shares,
    });
    const cases = [
      ...met.map((each) => (failedKeys.has(each.key) ? each : after(steps[0] as Answer, each))),
      ...failed.filter(({ key }) => !metKeys.has(key)).map((each) => after(steps[1] as Answer, each)),
    ];
    this.isTooLarge ||= cases.length > MOST_AUDIENCES;
    return cases;
  }

  /** It goes by the form of the clauses, so it may allow what no request can meet, but never the reverse. */
  #canFollow(path: readonly Answer[], step: Answer): boolean {
    const steps = [...path, step];
    if (!this.answers.isLastPossible(steps)) return false;
    const known = new Map(steps.map(({ question, clause }) => [question, clause.holds ? YES : NO]));
    const settled = this.answers.comparison.logic.replacing((each, rebuilt) => {
      this.#work++;
      return known.get(each) ?? (each.parts[0] && rebuilt(each.parts[0]));
    });
    return steps.every(
      ({ question: { parts }, clause }) => !parts[0] || settled(parts[0]) !== (clause.holds ? NO : YES),
    );
  }
}
