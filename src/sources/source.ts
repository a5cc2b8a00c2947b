import type { OptifoldError } from "../model/error.js";
import type { Bundle } from "./bundle.js";
import type { FeatureSet } from "./memory.js";

/** Features from anywhere. A source can stand wherever a directory can. */
export interface Source {
  /** Where the content comes from, so that `lastGood` never stands another source's copy in for it. */
  readonly id?: string | undefined;
  load(): Promise<Bundle | FeatureSet>;
  /** Under the `watch` setting: calls `changed` whenever `load` may have something new, until it is stopped. */
  watch?(changed: () => void): (() => unknown) | Promise<() => unknown>;
}

/** Not public: the second argument of `watch`, through which our own sources fire `reloadError` while loads work. */
export type Report = (error: OptifoldError) => void;

const ABORTABLE = Symbol.for("optifold abortable");

/** Not public: marks a `load` of our own, which takes a signal that `close()` aborts. A user's gets no argument. */
export function abortable(load: (signal?: AbortSignal) => Promise<Bundle>): Source["load"] {
  return Object.assign(load, { [ABORTABLE]: true });
}

export function loadFrom(source: Source, signal: AbortSignal): Promise<unknown> {
  return Reflect.apply(source.load, source, ABORTABLE in source.load ? [signal] : []);
}

export function isSource(value: unknown): value is Source {
  const { load, watch } = Object(value) as Partial<Source>;
  return typeof load === "function" && (watch === undefined || typeof watch === "function");
}
