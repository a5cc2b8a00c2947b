import { adopt } from "../model/adopt.js";
import { failure } from "../model/error.js";
import { childOf, type Json, sameJson } from "../model/json.js";
import { quote } from "../model/text.js";
import type { Alternative } from "./placeholder-syntax.js";

/** Supplies `${NAME}`: a map of names to values, or a function that returns `undefined` for other names. */
export type Resolver =
  Readonly<Record<string, unknown>> | ReadonlyMap<string, unknown> | ((name: string) => unknown);

export function environmentVariables(): Readonly<Record<string, string | undefined>> {
  return globalThis.process?.env ?? {};
}

type Name = Pick<Alternative, "from" | "name">;

/** The environment, secret files and resolvers. Each name is read once, so that all reads agree. */
export class OutsideValues {
  readonly #read = new Map<string, Name & { value: Json | undefined }>();

  constructor(
    readonly resolvers: readonly Resolver[],
    /** The command line has no `fileRoots`, and so no way to read a secret file. */
    readonly readSecret: ((path: string) => string | undefined) | undefined,
  ) {}

  canRead({ from }: Name): boolean {
    return from !== "file" || this.readSecret !== undefined;
  }

  get({ from, name }: Name): Json | undefined {
    if (from === "property" || from === "literal") return undefined;
    const id = `${from}:${name}`;
    let entry = this.#read.get(id);
    if (!entry) {
      const value = from === "file" ? this.readSecret?.(name) : this.#variable(name, from === "any");
      entry = { from, name, value };
      this.#read.set(id, entry);
    }
    return entry.value;
  }

  /** Whether everything that `earlier` has read is still the same. */
  agreesWith(earlier: OutsideValues): boolean {
    return [...earlier.#read.values()].every((entry) => {
      try {
        return sameJson(entry.value, this.get(entry));
      } catch {
        return false;
      }
    });
  }

  #variable(name: string, askResolvers: boolean): Json | undefined {
    for (const resolver of askResolvers ? this.resolvers.toReversed() : []) {
      try {
        const value: unknown =
          typeof resolver === "function"
            ? resolver(name)
            : resolver instanceof Map
              ? resolver.get(name)
              : childOf(resolver, name);
        if (value instanceof Promise) value.catch(() => {});
        if (value !== undefined) return adopt(value, { file: name }, "TEMPLATE");
      } catch {
        // The resolver's own error is dropped, because it may quote a secret.
        const hint = "A resolver must return a JSON value or undefined, synchronously.";
        throw failure("TEMPLATE", `A resolver failed for ${quote(name)}.`, hint);
      }
    }
    return childOf<unknown>(environmentVariables(), name) as string | undefined;
  }
}
