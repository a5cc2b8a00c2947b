import { type Origin, problemAt } from "./content.js";
import type { Problem } from "./error.js";
import type { JsonObject } from "./json.js";
import type { Path } from "./path.js";

/**
 * An option value as compiled at load: JSON in which markers and special strings have become objects.
 *
 * Frozen means finished. A frozen object or array is plain JSON all the way down, so the merge and the
 * resolver share it without looking inside. Whatever needs more work, and all its parents, stay unfrozen.
 */
export type Node = string | number | boolean | null | readonly Node[] | NodeRecord | Marker | Leaf;

export interface NodeRecord {
  readonly [key: string]: Node;
}

/** One set of options in the fold: defaults, a feature, an environment variable or a request's overrides. */
export interface Layer {
  readonly origin: Origin;
  /** Where the options lie in their file. */
  readonly root: Path;
  /** The options as written. */
  readonly written: JsonObject;
  readonly options: NodeRecord;
  /** The canonical name, if this is a feature's layer. */
  readonly feature?: string;
}

/** A path in the options of one layer. */
export interface Site {
  readonly layer: Pick<Layer, "origin" | "root">;
  readonly path: Path;
}

/** A problem at a site. `path` is the option's path in the result, when that differs from the site's. */
export function problemIn(site: Site | undefined, message: string, hint?: string, path?: Path): Problem {
  if (!site) return { message, hint, path };
  const { origin, root } = site.layer;
  const problem = problemAt(origin, [...root, ...site.path], message, hint);
  return path ? { ...problem, path } : problem;
}

export abstract class Marker {
  constructor(readonly site: Site) {}
}

export class Append extends Marker {
  constructor(
    site: Site,
    readonly items: readonly Node[],
  ) {
    super(site);
  }
}

export class Replace extends Marker {
  constructor(
    site: Site,
    readonly value: NodeRecord,
  ) {
    super(site);
  }
}

export class Delete extends Marker {}

/** A scalar that the resolver treats specially. */
export abstract class Leaf {
  constructor(readonly written: string | number | boolean | null) {}
}

/** A value from overrides, the environment or arguments. It is never scanned for slots or placeholders. */
export class Verbatim extends Leaf {
  constructor(
    written: string | number | boolean | null,
    /** For an outside value, what review output shows in its place. */
    readonly standIn?: string,
  ) {
    super(written);
  }
}

/** The value of a scalar as its layer wrote it. */
export function writtenOf(node: Node | undefined): Node | undefined {
  return node instanceof Leaf ? node.written : node;
}

export const SLOT_STRING = "ConfigurableString";
export const LIQUID_STRING = "Optify.ConfigurableString";
export const CONFIGURABLE_LIST = "Optify.ConfigurableList";

/** A path as it is after merging. */
export function withoutReplace(path: Path): Path {
  return path.filter((key) => key !== "$replace");
}
