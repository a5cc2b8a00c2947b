import { adopt } from "../model/adopt.js";
import { isPromise } from "../model/arguments.js";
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

/** What a resolver or a pipe has returned, as frozen JSON. Nothing of it is quoted, as it may be a secret. */
export function adoptResult(result: unknown, subject: string): Json | undefined {
  if (isPromise(result)) result.catch(() => {});
  try {
    return result === undefined ? undefined : adopt(result, { file: subject }, "TEMPLATE");
  } catch {
    const hint = "Return plain JSON or undefined, synchronously.";
    throw failure("TEMPLATE", `${subject} returned something that isn't JSON.`, hint);
  }
}

function ask(resolver: Resolver, name: string): unknown {
  try {
    if (typeof resolver === "function") return resolver(name);
    return resolver instanceof Map ? resolver.get(name) : childOf(resolver, name);
  } catch {
    const hint =
      "Its error is withheld, as it may quote a secret. For a name that it lacks, return undefined.";
    throw failure("TEMPLATE", `The resolver of ${quote(name)} threw an error.`, hint);
  }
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
      const value = adoptResult(ask(resolver, name), `The resolver of ${quote(name)}`);
      if (value !== undefined) return value;
    }
    return childOf<unknown>(environmentVariables(), name) as string | undefined;
  }
}
