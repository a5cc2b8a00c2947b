import { createHash } from "node:crypto";
import { conditionWords } from "../life/condition-words.js";
import { type Family, familyOf } from "./clauses.js";
import type { Comparison } from "./comparison.js";
import type { Formula } from "./formula.js";
import type { Clause, Side, Trait } from "./traits.js";

/** Conditions with more JSON than this are summed up, as every rollout of a segment would repeat its list of ids. */
const LONGEST_CONDITIONS = 2000;

/** A yes or no to a question about a request. */
export interface Answer {
  readonly key: string;
  readonly question: Formula;
  readonly clause: Clause;
  readonly family: Family | undefined;
}

function summedUp(clause: Clause): Clause {
  const text = "conditions" in clause ? JSON.stringify(clause.conditions) : "";
  if (text.length <= LONGEST_CONDITIONS || !("conditions" in clause)) return clause;
  const { conditions, holds, ...rest } = clause;
  const summary = conditionWords(holds ? conditions : { not: conditions }, true);
  return {
    summary,
    digest: createHash("sha256").update(text).digest("hex").slice(0, 16),
    holds: true,
    ...rest,
  };
}

/** Makes answers, and puts them as clauses. It remembers both, since a question may hold a list of 100,000 ids. */
export class Answers {
  readonly #answers = new Map<string, Answer>();
  readonly #clauses = new Map<string, readonly Clause[] | undefined>();

  constructor(readonly comparison: Comparison) {}

  /** `side` is the one revision that asks the question, unless both do. */
  to(question: Formula, holds: boolean, side: Side | undefined): Answer {
    const key = `${question.id} ${holds} ${side}`;
    let answer = this.#answers.get(key);
    if (!answer) {
      const { comparison } = this;
      const trait = question.trait as Trait;
      const clause = { ...trait, holds, ...(side && comparison.isAmbiguous(trait) && { revision: side }) };
      const family = familyOf(clause, (pointer) => comparison.typesOf(pointer).findLast(Boolean));
      answer = { key, question, clause, family };
      this.#answers.set(key, answer);
    }
    return answer;
  }

  /** Whether the last answer agrees with the others of its family. */
  isLastPossible(answers: readonly Answer[]): boolean {
    const last = answers.at(-1) as Answer;
    const relatives = relativesOf(last, answers);
    // A missing value fails every test, but an id is always in some bucket.
    const canClash = relatives.some(({ clause }) => clause.holds || "buckets" in clause);
    return !last.family || !canClash || this.#clausesOfFamily(relatives) !== undefined;
  }

  /** Those of a family stand together, in the place of the first. */
  clausesOf(answers: readonly Answer[]): Clause[] {
    return answers.flatMap((answer) => {
      const relatives = relativesOf(answer, answers);
      return relatives[0] === answer ? (this.#clausesOfFamily(relatives) ?? []) : [];
    });
  }

  #clausesOfFamily(relatives: readonly Answer[]): readonly Clause[] | undefined {
    const key = relatives.map((answer) => answer.key).join();
    if (!this.#clauses.has(key)) {
      const clauses = relatives.map(({ clause }) => clause);
      const family = relatives[0]?.family;
      this.#clauses.set(key, (family ? family.shortened(clauses) : clauses)?.map(summedUp));
    }
    return this.#clauses.get(key);
  }
}

function relativesOf(answer: Answer, answers: readonly Answer[]): Answer[] {
  return answer.family ? answers.filter(({ family }) => family?.key === answer.family?.key) : [answer];
}
