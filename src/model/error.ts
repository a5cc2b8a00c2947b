import { figure, visible } from "./display.js";
import { hasRoom } from "./heap.js";
import type { Path } from "./path.js";
import { compareText } from "./text.js";

export type ErrorCode =
  | "UNKNOWN_FEATURE"
  | "UNKNOWN_KEY"
  | "NO_CONTEXT"
  | "INVALID_FEATURES"
  | "INVALID_OPTIONS"
  | "INVALID_SETTINGS"
  | "TEMPLATE"
  | "LIMIT";

/** One thing that is wrong, and where. Warnings have the same shape. */
export interface Problem {
  readonly message: string;
  readonly file?: string;
  /** Counted from 1, as is `column`. */
  readonly line?: number;
  readonly column?: number;
  /** The path in the file for a problem found at load; the option's path for one found on a read. */
  readonly path?: Path;
  /** How to fix it. */
  readonly hint?: string;
}

const BRAND = Symbol.for("optifold error");

/**
 * Every failure of optifold. Branch on `code`; the message lists all of the `problems`.
 *
 * @example
 * if (error instanceof OptifoldError && error.code === "UNKNOWN_FEATURE") response.sendStatus(400);
 */
export class OptifoldError extends Error {
  override readonly name: string = "OptifoldError";
  readonly code: ErrorCode;
  readonly problems: readonly Problem[];

  constructor(code: ErrorCode, problems: readonly Problem[], options?: { cause?: unknown }) {
    super(problems.map(formatProblem).join("\n"), options);
    this.code = code;
    this.problems = Object.freeze(problems.map(tidy));
  }
}

// A process may hold both builds of the package, or two copies, and `instanceof` must know the errors of each.
Object.defineProperty(OptifoldError.prototype, BRAND, { value: true });
Object.defineProperty(OptifoldError, Symbol.hasInstance, {
  value(this: object, value: unknown): boolean {
    if (this === OptifoldError) return typeof value === "object" && value !== null && BRAND in value;
    return Function.prototype[Symbol.hasInstance].call(this, value);
  },
});

/** Unlike other failures, it ends a load at once: each further step would fill the heap more. */
export class OutOfHeap extends OptifoldError {}

export function failure(code: ErrorCode, message: string, hint?: string): OptifoldError {
  return new OptifoldError(code, [{ message, hint }]);
}

/** A load that failed because of what the user's own code threw. */
export function asOurs(cause: unknown, subject: string): OptifoldError {
  return new OptifoldError("INVALID_FEATURES", [{ message: `${subject}: ${messageOf(cause)}` }], { cause });
}

export function formatPlace({ file, line, column }: Omit<Problem, "message">): string {
  return [file, line, column].filter((part) => part !== undefined).join(":");
}

export function formatProblem(problem: Problem): string {
  const place = formatPlace(problem);
  // A file's name may hold a line break or a terminal's escape, and a message may name a file.
  const line = visible(`${place && `${place}: `}${problem.message}`);
  return problem.hint ? `${line}\n  ${visible(problem.hint)}` : line;
}

/** Under Jest, the errors that Node.js makes are of another realm, and so fail `instanceof`. */
export function isError(value: unknown): value is Error {
  return value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";
}

export function messageOf(error: unknown): string {
  return isError(error) ? error.message || error.name : String(error);
}

function tidy(problem: Problem): Problem {
  const known = Object.entries(problem).filter(([, value]) => value !== undefined);
  return Object.freeze(Object.fromEntries(known)) as unknown as Problem;
}

/** Sorting and printing make several copies of each problem. Without room for that, only the first are kept. */
function affordable(problems: readonly Problem[]): readonly Problem[] {
  const FEW = 100;
  if (problems.length <= FEW) return problems;
  const bytes = problems.reduce((sum, { message }) => sum + 2000 + message.length * 8, 0);
  if (hasRoom(bytes)) return problems;
  const message = `${figure(problems.length - FEW)} more problems are not listed.`;
  return [...problems.slice(0, FEW), { file: problems[FEW]?.file, message }];
}

/** Problems in the order of their files and lines, each once. */
export function ordered(problems: Iterable<Problem>): readonly Problem[] {
  const unique = new Map(affordable([...problems]).map((problem) => [formatProblem(problem), tidy(problem)]));
  return Object.freeze(
    [...unique.values()].sort(
      (a, b) =>
        compareText(a.file ?? "", b.file ?? "") ||
        (a.line ?? 0) - (b.line ?? 0) ||
        (a.column ?? 0) - (b.column ?? 0),
    ),
  );
}

export type Sighting = (problem: Problem) => boolean;

/** A filter that passes each problem only once. */
export function firstSightings(): Sighting {
  const seen = new Set<string>();
  return (problem) => {
    const text = formatProblem(problem);
    const isNew = !seen.has(text);
    seen.add(text);
    return isNew;
  };
}

/** Gathers what a load finds, so that all of it is reported at once. */
export class Findings {
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];

  /** Runs a step, and keeps its problems if it fails. */
  attempt<T>(step: () => T): T | undefined {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof OptifoldError) || error instanceof OutOfHeap) throw error;
      for (const problem of error.problems) this.errors.push(problem);
      return undefined;
    }
  }

  throwIfAny(code: ErrorCode): void {
    if (this.errors.length > 0) throw new OptifoldError(code, ordered(this.errors));
  }
}

/** The library never logs, so a failure of the user's callback has nowhere to go. */
export async function harmlessly(callback: () => unknown): Promise<void> {
  try {
    await callback();
  } catch {}
}
