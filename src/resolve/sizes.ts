import { isList, type Json } from "../model/json.js";
import { LIMITS, type Limit } from "../model/limits.js";

interface Size {
  values: number;
  characters: number;
  depth: number;
}

/** A smaller value is measured again, as remembering each would take more memory than the values do. */
const WORTH_REMEMBERING = 32;

/**
 * Measures the objects and arrays that placeholders copy and Liquid's filters make. They are shared and so
 * cost nothing here, but a few lines that double one would exhaust whoever serialises it.
 */
export class Sizes {
  readonly #known = new WeakMap<object, Size>();

  /** The limit that a value placed at this depth is past, if any. */
  limitFor(value: Json, depth: number): Limit | undefined {
    const size = this.#of(value);
    if (size.values > LIMITS.values) return "values";
    if (size.characters > LIMITS.stringLength) return "stringLength";
    return size.depth + depth > LIMITS.nesting ? "nesting" : undefined;
  }

  #of(value: Json): Size {
    if (typeof value !== "object" || value === null) {
      return { values: 1, characters: typeof value === "string" ? value.length : 0, depth: 0 };
    }
    let size = this.#known.get(value);
    if (!size) {
      size = { values: 1, characters: 0, depth: 1 };
      if (!isList(value)) for (const key of Object.keys(value)) size.characters += key.length;
      for (const child of isList(value) ? value : Object.values(value)) {
        const inner = this.#of(child);
        size.values += inner.values;
        size.characters += inner.characters;
        size.depth = Math.max(size.depth, inner.depth + 1);
      }
      if (size.values >= WORTH_REMEMBERING) this.#known.set(value, size);
    }
    return size;
  }
}
