// Reading the objects of an app, which may be anything: an ORM's documents, headers, ids of a database.

function isKeyedCollection(value: object): value is { has(key: string): boolean; get(key: string): unknown } {
  const tag = (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
  return tag === "Map" || tag === "Headers" || tag === "URLSearchParams";
}

/** The last prototype of a chain is the `Object.prototype` of some realm, and so is left out. */
function hasGetter(value: object, key: string): boolean {
  let prototype: object | null = Object.getPrototypeOf(value);
  while (prototype !== null) {
    const next: object | null = Object.getPrototypeOf(prototype);
    const property = next === null ? undefined : Object.getOwnPropertyDescriptor(prototype, key);
    if (property) return property.get !== undefined;
    prototype = next;
  }
  return false;
}

function memberOf(parent: object, key: string): unknown {
  const members = parent as Record<string, unknown>;
  if (Object.hasOwn(parent, key)) return key === "length" && Array.isArray(parent) ? undefined : members[key];
  if (isKeyedCollection(parent)) return parent.has(key) ? parent.get(key) : undefined;
  return key in parent && hasGetter(parent, key) ? members[key] : undefined;
}

/** What a pointer leads to in a request's constraints. A getter on the way may throw. */
export function followPointer(constraints: unknown, pointer: readonly string[]): unknown {
  let value = constraints;
  for (let index = 0; index < pointer.length; index++) {
    if (typeof value !== "object" || value === null) return undefined;
    value = memberOf(value, pointer[index] as string);
  }
  return typeof value === "function" ? undefined : value;
}

/** The scalar that an object's `toJSON` gives, if it gives one, and otherwise the value itself. */
export function unwrapped(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  const { toJSON } = value as { toJSON?: unknown };
  if (typeof toJSON !== "function") return value;
  const json: unknown = toJSON.call(value, "");
  return json === null || !["object", "undefined", "function"].includes(typeof json) ? json : value;
}

/** `unwrapped`, with a bigint as the number that it equals, if there is one. */
export function comparable(given: unknown): unknown {
  const value = unwrapped(given);
  if (typeof value !== "bigint") return value;
  const number = Number(value);
  return Number.isFinite(number) && BigInt(number) === value ? number : value;
}

export function isListOrSet(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || Object.prototype.toString.call(value) === "[object Set]";
}
