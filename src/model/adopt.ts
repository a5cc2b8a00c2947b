import { type Origin, problemAt } from "./content.js";
import { clip } from "./display.js";
import { type ErrorCode, OptifoldError, OutOfHeap, type Problem } from "./error.js";
import { hasRoom, MORE_HEAP, pastHeap } from "./heap.js";
import { isRecord, type Json, kindOf, mapChildren } from "./json.js";
import { LIMITS, type Limit, pastLimit } from "./limits.js";
import { formatPath } from "./path.js";

export const QUOTE_IT = "Put it in quotes to keep it as text.";

/** The heap is asked for room each time that this many values have been copied. */
const VALUES_PER_LOOK = 4096;

const large = new WeakSet<object>();

/** Whether `adopt` returned this, and it holds so many values that work on each of them may fill the heap. */
export function isLarge(data: unknown): boolean {
  return large.has(data as object);
}

function shrinkHint({ file }: Origin): string {
  return /\.ya?ml$/i.test(file)
    ? "Split it up. Each use of a YAML alias counts in full."
    : "Make it smaller, or split it up.";
}

/** Each message repeats a path, so without a bound a small input could make a huge error. */
const MOST_PROBLEMS = 100;

/**
 * The gate for all data, from files and from callers alike: returns a deeply frozen copy that is known to
 * be plain JSON within the limits. The merge has no guards of its own and relies on this.
 */
export function adopt(input: unknown, origin: Origin, code: ErrorCode): Json {
  const problems: Problem[] = [];
  const path: (string | number)[] = [];
  let values = 0;
  let characters = 0;
  // What compiling, merging and hashing will take on top of the copy.
  let bytesToCome = 0;

  const reject = (what: string, hint: string): null => {
    const subject = formatPath(path.map((key) => (typeof key === "string" ? clip(key) : key)));
    problems.push(problemAt(origin, path, `${subject || "The value"} ${what}.`, hint));
    if (problems.length === MOST_PROBLEMS) throw new OptifoldError(code, problems);
    return null;
  };
  const limitCode = code === "INVALID_FEATURES" ? code : "LIMIT";
  const refuse = (limit: Limit, hint: string): never => {
    const problem = problemAt(origin, path.slice(0, 8), pastLimit("The content", limit), hint);
    throw new OptifoldError(limitCode, [...problems, problem]);
  };
  const needRoom = (): void => {
    if (hasRoom(bytesToCome + characters * 2)) return;
    const hint = `Make it smaller, or ${MORE_HEAP}.`;
    throw new OutOfHeap(limitCode, [{ file: origin.file, message: pastHeap("The content"), hint }]);
  };
  const copyChild = (child: unknown, key: string | number): Json | undefined => {
    // As in JSON.stringify, a property that is undefined is absent.
    if (child === undefined && typeof key === "string") return undefined;
    if (typeof key === "string") characters += key.length;
    // A key near the top may be an option's, which gets a plan of its own.
    bytesToCome += typeof key === "number" ? 48 : path.length < 2 ? 700 : 160;
    path.push(key);
    const result = key === "__proto__" ? reject("is not allowed as a key", "Rename it.") : copy(child);
    path.pop();
    return result;
  };
  const copy = (value: unknown): Json => {
    if (++values > LIMITS.values) refuse("values", shrinkHint(origin));
    if (values % VALUES_PER_LOOK === 0) needRoom();
    if (typeof value === "string") characters += value.length;
    if (characters > LIMITS.fileBytes) refuse("fileBytes", shrinkHint(origin));
    if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
    if (typeof value === "number") {
      // Adding zero turns -0, which a bundle couldn't hold, into 0.
      return Number.isFinite(value) ? value + 0 : reject(`is ${value}, which JSON can't hold`, QUOTE_IT);
    }
    if (!Array.isArray(value) && !isRecord(value)) {
      const kind = typeof value === "object" ? "an instance of a class" : kindOf(value);
      return reject(`is ${kind}`, "Use only plain objects, arrays, strings, numbers, booleans and null.");
    }
    if (path.length >= LIMITS.nesting)
      refuse("nesting", "Flatten it, and check that it doesn't contain itself.");
    return Object.freeze(mapChildren(value, copyChild));
  };

  const result = copy(input);
  if (problems.length > 0) throw new OptifoldError(code, problems);
  // The files of a load add up, so small ones count too. A small request is never refused.
  if (code === "INVALID_FEATURES") needRoom();
  if (values > 10 * VALUES_PER_LOOK) large.add(result as object);
  return result;
}
