import type { Reject } from "../model/content.js";
import { clip } from "../model/display.js";
import type { Path } from "../model/path.js";
import { parsePointer } from "../model/path.js";
import { didYouMean, quote } from "../model/text.js";
import { idOf } from "./bucketing.js";
import type { ConstraintType } from "./constraint-types.js";
import type { Declaration } from "./declarations.js";
import { notAPointer, POINTER_HINT } from "./declarations.js";
import { type Attribute, Attributes } from "./facts.js";
import { comparable, isListOrSet, unwrapped } from "./request-values.js";

/** Stands for an object or a list, or for a value that isn't of its declared type. It keeps only words for it. */
export class Opaque {
  constructor(
    readonly words: string,
    readonly isMissing: boolean,
  ) {}
}

const OBJECT = new Opaque("an object", false);
const LIST = new Opaque("a list", false);

/** A request's value in a sentence. */
export function describeValue(value: unknown): string {
  if (value instanceof Opaque) return value.words;
  if (value === undefined) return "missing";
  if (Array.isArray(value))
    return `[${clip(value.slice(0, 20).map(describeValue).join(", "))}${value.length > 20 ? ", …" : ""}]`;
  return typeof value === "string"
    ? quote(value)
    : typeof value === "object" && value
      ? "an object"
      : String(value);
}

function scalarOf(given: unknown): unknown {
  if (typeof given === "string") return given;
  const value = comparable(given);
  if (typeof value !== "object" || value === null) return value;
  return isListOrSet(value) ? LIST : OBJECT;
}

/** A pointer of a file, with the type that is declared for it. It says in which forms its value is needed. */
export class Pointer {
  constructor(
    readonly text: string,
    readonly keys: readonly string[],
    readonly type: ConstraintType | undefined,
    readonly attributes: Attributes,
  ) {}

  /** The value as a scalar or, for a declared list, as its items. Anything else is `Opaque`. */
  value(): Attribute {
    const { type } = this;
    if (!type) return this.attributes.of(this.keys, "value", scalarOf);
    const misfit = (value: unknown): Opaque =>
      new Opaque(
        `${describeValue(scalarOf(value))}, which is not of the type ${type.name} and counts as missing`,
        true,
      );
    return this.attributes.of(this.keys, "value", (value) => type.read(value) ?? misfit(value));
  }

  /** Another form of the value, which is first read as its declared type. */
  as<T>(form: string, convert: (value: unknown) => T | undefined): Attribute<T> {
    const { type } = this;
    if (!type) return this.attributes.of(this.keys, form, convert);
    return this.attributes.of(this.keys, form, (given) => {
      const value = type.read(given);
      return value === undefined ? undefined : convert(value);
    });
  }

  /** The text that is hashed for a unit. The number 0 is no id, whatever the type that is declared. */
  id(): Attribute<string> {
    const { type } = this;
    const plain = (value: unknown): string | undefined => idOf(unwrapped(value));
    return this.attributes.of(
      this.keys,
      "id",
      type ? (value) => plain(value) && idOf(type.read(value)) : plain,
    );
  }
}

/** Checks the pointers of the files against `_constraints`. */
export class Pointers {
  readonly attributes = new Attributes();

  /** With nothing declared, any pointer is allowed. */
  constructor(readonly declared: ReadonlyMap<string, Declaration | undefined>) {}

  find(text: string, path: Path, reject: Reject): Pointer {
    const keys = parsePointer(text);
    if (!keys) reject(path, notAPointer(text), POINTER_HINT);
    else if (this.declared.size > 0 && !this.declared.has(text)) {
      const hint =
        didYouMean(text, this.declared.keys()) ??
        `Add it there with its type, as in ${clip(text)}: ${path[0] === "unit" ? "id" : "text"}.`;
      reject(path, `The pointer ${quote(text)} is not declared in _constraints.`, hint);
    }
    return new Pointer(text, keys ?? [], this.declared.get(text)?.type, this.attributes);
  }

  /** The pointer under a file's `unit` key. */
  unit(text: string, reject: Reject): Unit {
    if (text === "") reject(["unit"], notAPointer(text), POINTER_HINT);
    const pointer = this.find(text, ["unit"], text === "" ? () => {} : reject);
    const { name = "id" } = pointer.type ?? {};
    if (!["id", "text", "number"].includes(name)) {
      const message = `The unit ${quote(text)} is declared as a ${name}, which can't be an id.`;
      reject(["unit"], message, "Point to something that is declared as id, text or number.");
    }
    return { pointer: text, id: pointer.id() };
  }
}

/** Where a request's id is. */
export interface Unit {
  readonly pointer: string;
  readonly id: Attribute<string>;
}
