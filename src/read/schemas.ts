import type { StandardSchemaV1 } from "@standard-schema/spec";
import { LRUCache } from "lru-cache";
import { isObject, isPromise, type Rules } from "../model/arguments.js";
import { failure, messageOf, OptifoldError } from "../model/error.js";
import { isList, isRecord, type Json, mapChildren } from "../model/json.js";
import { type Issue, issuesOf } from "../model/schema-issues.js";
import { quote } from "../model/text.js";
import type { Validator } from "../model/validators.js";

/** A Standard Schema (Zod, Valibot, ArkType), an object with `parse`, or a JSON Schema. */
export type Schema = StandardSchemaV1 | { parse(value: unknown): unknown } | object;

export type Schemas = Readonly<Record<string, Schema>>;

export function isSchema(value: unknown): boolean {
  // An ArkType schema is a function.
  return isObject(value) || (typeof value === "function" && ("~standard" in value || "parse" in value));
}

export const SCHEMA_OPTION: Rules = Object.freeze({ schema: { wanted: "a schema", test: isSchema } });

export interface SchemaIssue extends Issue {
  /** The message is our own wording of a rule, which never quotes a value. */
  readonly isOurs?: boolean;
  /** What the schema wanted, where its library says so apart from the message. */
  readonly expected?: string;
}

export interface Refusal {
  readonly issues: readonly SchemaIssue[];
  readonly cause?: unknown;
}

export type Verdict = { readonly value: unknown } | Refusal;

/** Any kind of schema, behind one call. */
export type Checker = (value: Json | undefined) => Verdict;

/** A copy for the schema to work on, since some change their input. */
function thaw(value: Json | undefined): unknown {
  return typeof value === "object" && value !== null ? mapChildren(value, thaw) : value;
}

/** Freezes a copy, since a schema's output may hold the caller's own objects, such as a default. */
function freeze(value: unknown, copies: Map<unknown, unknown> = new Map()): unknown {
  if (!isRecord(value) && !(isList(value) && value.constructor === Array)) return value;
  if (copies.has(value)) return copies.get(value);
  const copy = isList(value) ? [] : {};
  copies.set(value, copy);
  for (const [key, child] of Object.entries(value)) {
    Object.defineProperty(copy, key, { value: freeze(child, copies), enumerable: true });
  }
  return Object.freeze(copy);
}

function fromStandard(issue: StandardSchemaV1.Issue): SchemaIssue[] {
  const path = Array.from(issue.path ?? [], (segment) => {
    const key = typeof segment === "object" ? segment.key : segment;
    return typeof key === "number" ? key : String(key);
  });
  const { code, keys, expected } = issue as { code?: unknown; keys?: unknown; expected?: unknown };
  // Zod reports these at their object, which would blame whichever layer last added to it.
  if (code === "unrecognized_keys" && isList(keys))
    return keys.map((key) => ({ path: [...path, String(key)], message: "is not a known key", isOurs: true }));
  return [
    { path, message: String(issue.message), expected: typeof expected === "string" ? expected : undefined },
  ];
}

function refuseAsync(key: string, pending?: unknown): never {
  if (isPromise(pending)) pending.catch(() => {});
  const hint = "Reads are synchronous. Take the async checks and transforms out of it.";
  throw failure("INVALID_SETTINGS", `The schema for ${quote(key)} is async.`, hint);
}

function validateStandard(
  schema: StandardSchemaV1 & { parse?(value: unknown): unknown },
  input: unknown,
): StandardSchemaV1.Result<unknown> | Promise<unknown> {
  const result = schema["~standard"].validate(input);
  if (!isPromise(result) || schema["~standard"].vendor !== "zod") return result;
  // Zod also answers with a promise when a transform throws. Only its `parse` tells the two apart.
  result.catch(() => {});
  try {
    schema.parse?.(input);
  } catch (error) {
    if (!/synchronous parse/i.test(messageOf(error))) throw error;
  }
  return result;
}

function fromFunction(
  key: string,
  run: (input: unknown) => StandardSchemaV1.Result<unknown> | Promise<unknown>,
): Checker {
  return (value) => {
    let result: ReturnType<typeof run>;
    try {
      result = run(thaw(value));
    } catch (cause) {
      const issues = (cause as { issues?: unknown } | undefined)?.issues;
      const listed = Array.isArray(issues) && issues.length > 0;
      return {
        issues: listed ? issues.flatMap(fromStandard) : [{ path: [], message: messageOf(cause) }],
        cause,
      };
    }
    if (isPromise(result)) return refuseAsync(key, result);
    if (result.issues) return { issues: [...result.issues].flatMap(fromStandard) };
    return isPromise(result.value) ? refuseAsync(key, result.value) : { value: freeze(result.value) };
  };
}

/** Gives the same checker for the same schema, which is what lets a cache entry remember its verdict. */
export class Checkers {
  readonly #byObject = new WeakMap<object, Checker>();
  /** A JSON Schema written inside a handler is a new object on each request, and slow to compile. */
  readonly #byText = new LRUCache<string, Checker>({ max: 100 });

  constructor(readonly compileJsonSchema: (schema: object) => Validator) {}

  of(schema: Schema, key: string): Checker {
    let checker = this.#byObject.get(schema);
    if (!checker) {
      checker = this.#make(schema, key);
      this.#byObject.set(schema, checker);
    }
    return checker;
  }

  #make(schema: Schema, key: string): Checker {
    if ("~standard" in schema) {
      if ((schema as { async?: unknown }).async === true) refuseAsync(key);
      return fromFunction(key, (input) => validateStandard(schema, input));
    }
    if ("parse" in schema && typeof schema.parse === "function") {
      return fromFunction(key, (input) => ({ value: schema.parse(input) }));
    }
    if ("$async" in schema && schema.$async) refuseAsync(key);
    try {
      // Ajv passes over keywords that it doesn't know, so an object of schemas would check nothing.
      if (!isRecord(schema) || Object.values(schema).some((value) => Object(value)["~standard"])) {
        throw new TypeError("it is neither a Standard Schema, an object with parse, nor a JSON Schema");
      }
      const text = JSON.stringify(schema);
      if (!this.#byText.has(text)) this.#byText.set(text, this.#fromJsonSchema(JSON.parse(text)));
      return this.#byText.get(text) as Checker;
    } catch (error) {
      if (error instanceof OptifoldError) throw error;
      throw failure("INVALID_SETTINGS", `The schema for ${quote(key)} isn't valid: ${messageOf(error)}.`);
    }
  }

  #fromJsonSchema(schema: object): Checker {
    const validate = this.compileJsonSchema(schema);
    return (value) => {
      const issues = issuesOf(validate, value).map((issue) => ({ ...issue, isOurs: true }));
      return issues.length > 0 ? { issues } : { value };
    };
  }
}
