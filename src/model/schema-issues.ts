import type { ErrorObject } from "ajv";
import { isLarge } from "./adopt.js";
import type { Document } from "./content.js";
import { type Origin, problemAt } from "./content.js";
import { type Findings, OutOfHeap, type Problem } from "./error.js";
import { hasRoom, MORE_HEAP, pastHeap } from "./heap.js";
import { childOf, isList, isRecord, kindOf } from "./json.js";
import { formatPath, type Path, parsePointer } from "./path.js";
import { didYouMean, quote } from "./text.js";
import type { Validator } from "./validators.js";

/** What a schema has against the value at a path. */
export interface Issue {
  readonly path: Path;
  /** It reads on from the path: "must be a string". */
  readonly message: string;
  readonly hint?: string;
}

function pathOf(error: ErrorObject, data: unknown): (string | number)[] {
  let value = data;
  return (parsePointer(error.instancePath) ?? []).map((key) => {
    const inArray = Array.isArray(value);
    value = childOf(value, key);
    return inArray ? Number(key) : key;
  });
}

function toIssue(error: ErrorObject, data: unknown): Issue {
  const path = pathOf(error, data);
  const { keyword, params, parentSchema } = error;
  switch (keyword) {
    case "additionalProperties":
    case "unevaluatedProperties": {
      const key = String(params.additionalProperty ?? params.unevaluatedProperty);
      const known = Object.keys(parentSchema?.properties ?? {});
      const hint =
        didYouMean(key, known) ?? (known.length ? `The keys here are ${known.join(", ")}.` : undefined);
      return { path: [...path, key], message: "is not a known key", hint };
    }
    case "required":
      return { path: [...path, String(params.missingProperty)], message: "is required" };
    case "type": {
      const types = [params.type].flat().join(" or ");
      return { path, message: `must be of type ${types}, not ${kindOf(error.data)}`, hint: exampleOf(error) };
    }
    case "enum": {
      const allowed = (params.allowedValues as unknown[]).map((value) => JSON.stringify(value));
      return { path, message: `must be one of ${allowed.join(", ")}` };
    }
    default:
      return { path, message: error.message ?? `fails ${quote(keyword)}`, hint: exampleOf(error) };
  }
}

function exampleOf({ parentSchema }: ErrorObject): string | undefined {
  const example: unknown = parentSchema?.examples?.[0];
  return example === undefined ? undefined : `For example: ${JSON.stringify(example)}`;
}

/** Runs a compiled JSON Schema. */
export function issuesOf(validate: Validator, data: unknown): Issue[] {
  return validate(data) ? [] : lastIssues(validate, data);
}

function lastIssues(validate: Validator, data: unknown): Issue[] {
  // An `if` error only repeats the error of its branch.
  return ((validate.errors ?? []) as ErrorObject[])
    .filter(({ keyword }) => keyword !== "if")
    .map((error) => toIssue(error, data));
}

/** An equal value, in which reading every few thousandth part calls `look`. What holds no such part is shared. */
function watched(data: unknown, look: () => void): unknown {
  let count = 0;
  const visit = (parent: unknown): unknown => {
    if (!isList(parent) && !isRecord(parent)) return parent;
    let copy: object | undefined;
    for (const key of isList(parent) ? parent.keys() : Object.keys(parent)) {
      const isDue = ++count % 4096 === 0;
      const child = visit(childOf<unknown>(parent, key));
      if (!isDue && child === childOf<unknown>(parent, key)) continue;
      copy ??= isList(parent) ? [...parent] : { ...parent };
      const get = (): unknown => {
        look();
        return child;
      };
      Object.defineProperty(copy, key, { get });
    }
    return copy ?? parent;
  };
  return visit(data);
}

/** Gives a better fix for an issue than the schema's own, if it knows one. */
export type Fixer = (issue: Issue) => string | undefined;

/** Checks a file against a compiled JSON Schema. */
export function shapeProblems(validate: Validator, data: unknown, origin: Origin, fixOf?: Fixer): Problem[] {
  const needRoom = (bytes: number): void => {
    if (hasRoom(bytes)) return;
    validate.errors = null;
    const hint = `Look for a mistake that is repeated throughout a long list, or ${MORE_HEAP}.`;
    throw new OutOfHeap("INVALID_FEATURES", [
      { file: origin.file, message: pastHeap("Checking the file"), hint },
    ]);
  };
  // Ajv keeps an error for each faulty value, and only the data that it reads can interrupt it.
  if (validate(isLarge(data) ? watched(data, () => needRoom(4096 * 1024)) : data)) return [];
  needRoom((validate.errors?.length ?? 0) * 500);
  return lastIssues(validate, data).map((issue) => {
    const { path, message, hint } = issue;
    return problemAt(origin, path, `${formatPath(path) || "The file"} ${message}.`, fixOf?.(issue) ?? hint);
  });
}

/** Whether a file has the shape of its kind. If not, the reasons are reported. */
export function hasShape(
  validate: Validator,
  document: Document,
  findings: Findings,
  fixOf?: Fixer,
): boolean {
  const problems = shapeProblems(validate, document.data, document, fixOf);
  // A file that couldn't be parsed stands as an empty one, and has been reported.
  if (problems.length > 0 && !findings.errors.some(({ file }) => file === document.file))
    for (const problem of problems) findings.errors.push(problem);
  return problems.length === 0;
}
