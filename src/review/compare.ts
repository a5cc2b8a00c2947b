import type { Feature } from "../catalog/model.js";
import type { Document } from "../model/content.js";
import { OptifoldError } from "../model/error.js";
import type { Json, JsonObject } from "../model/json.js";
import { compareText } from "../model/text.js";
import type { Snapshot } from "../provider/snapshot.js";
import { affectedKeys } from "./affected.js";
import { type Difference, differences } from "./differences.js";

/** What became of the defaults, a feature or an experiment between two revisions. */
export interface Change {
  readonly kind: "defaults" | "feature" | "experiment";
  readonly name: string;
  /** `affected` means that its own file is the same, but an import, a text file or the defaults aren't. */
  readonly status: "added" | "removed" | "changed" | "affected";
  /** In the resolved options. For a feature, they are those with it alone, less what the defaults' change explains. */
  readonly options: readonly Difference[];
  /** In the file as written, where `options` doesn't show them: conditions, imports, variants and so on. */
  readonly definition: readonly Difference[];
}

/** One revision. `undefined` stands for a directory that didn't exist yet. */
class Side {
  readonly features: ReadonlyMap<string, Feature>;
  readonly #affected: readonly string[][];
  readonly #defaults = new Map<string, Json | undefined>();

  constructor(readonly snapshot: Snapshot | undefined) {
    this.features = new Map(snapshot?.catalog.features.map((feature) => [feature.name, feature]));
    this.#affected = snapshot ? affectedKeys(snapshot.catalog) : [];
  }

  keysOf(feature: Feature | undefined): readonly string[] {
    return (feature && this.#affected[feature.id]) ?? [];
  }

  read(key: string, feature?: Feature): Json | undefined {
    if (feature) return this.#resolve(key, [feature]);
    if (!this.#defaults.has(key)) this.#defaults.set(key, this.#resolve(key, []));
    return this.#defaults.get(key);
  }

  documents(kind: "defaults" | "experiment"): Map<string, Document> {
    const catalog = this.snapshot?.catalog;
    if (kind === "experiment")
      return new Map(catalog?.experiments.map(({ name, document }) => [name, document]));
    const files = [...(catalog?.defaultsFiles ?? []), ...(catalog?.otherDefaults ?? [])].map(
      ({ document }) => document,
    );
    const directories = catalog?.content.directories ?? [];
    // Each directory may have a file of the same name.
    const suffix = (document: Document): string =>
      directories.length > 1
        ? ` in directory ${directories.findIndex(({ documents }) => documents.includes(document)) + 1}`
        : "";
    return new Map(files.map((document) => [document.name + suffix(document), document]));
  }

  /** A change that breaks a read, or mends one, is a difference like any other. */
  #resolve(key: string, features: readonly Feature[]): Json | undefined {
    try {
      return this.snapshot?.reader.readUncached(key, features) as Json | undefined;
    } catch (error) {
      if (!(error instanceof OptifoldError)) throw error;
      return { $error: error.problems.map(({ message }) => message).join(" ") };
    }
  }
}

function namesIn(before: ReadonlyMap<string, unknown>, after: ReadonlyMap<string, unknown>): string[] {
  return [...new Set([...before.keys(), ...after.keys()])].sort(compareText);
}

function statusOf(before: unknown, after: unknown): Change["status"] {
  return before === undefined ? "added" : after === undefined ? "removed" : "changed";
}

function writtenDifferences(before: Document | undefined, after: Document | undefined): Difference[] {
  const nothing: JsonObject = {};
  return differences(before?.data ?? nothing, after?.data ?? nothing);
}

/** Leaves out the options as written that show in the resolved ones. The rest may matter beside other features. */
function unexplained(written: readonly Difference[], options: readonly Difference[]): Difference[] {
  const touches = (path: Difference["path"]): boolean =>
    options.some((each) => path.every((key, index) => index >= each.path.length || each.path[index] === key));
  return written.filter(({ path }) => path[0] !== "options" || !touches(path.slice(1)));
}

function compareDefaults(before: Side, after: Side, options: readonly Difference[]): Change[] {
  const [old, current] = [before.documents("defaults"), after.documents("defaults")];
  const inForce = new Set(
    [before, after].flatMap(
      ({ snapshot }) => snapshot?.catalog.defaultsFiles.map(({ document }) => document) ?? [],
    ),
  );
  const files = namesIn(old, current).flatMap((name): Change[] => {
    const [a, b] = [old.get(name), current.get(name)];
    const written = writtenDifferences(a, b);
    const isInForce = inForce.has((b ?? a) as Document);
    const definition = isInForce ? unexplained(written, options) : written;
    return definition.length > 0 || !(isInForce || (a && b))
      ? [{ kind: "defaults", name, status: statusOf(a, b), options: [], definition }]
      : [];
  });
  return options.length > 0
    ? [{ kind: "defaults", name: "", status: "changed", options, definition: [] }, ...files]
    : files;
}

function compareFeature(name: string, before: Side, after: Side, ofDefaults: ReadonlySet<string>): Change[] {
  const [a, b] = [before.features.get(name), after.features.get(name)];
  const keys = [...new Set([...before.keysOf(a), ...after.keysOf(b)])];
  // A feature that is on one side only is set against the defaults of that side, which shows what it does.
  const options = keys
    .flatMap((key) =>
      differences((a ? before : after).read(key, a), (b ? after : before).read(key, b), [key]),
    )
    .filter((difference) => !(a && b && ofDefaults.has(JSON.stringify(difference))));
  const written = writtenDifferences(a?.document, b?.document);
  if (a && b && options.length + written.length === 0) return [];
  const status = a && b && written.length === 0 ? "affected" : statusOf(a, b);
  return [{ kind: "feature", name, status, options, definition: unexplained(written, options) }];
}

function compareExperiments(before: Side, after: Side): Change[] {
  const [old, current] = [before.documents("experiment"), after.documents("experiment")];
  return namesIn(old, current).flatMap((name): Change[] => {
    const [a, b] = [old.get(name), current.get(name)];
    const definition = writtenDifferences(a, b);
    return definition.length > 0
      ? [{ kind: "experiment", name, status: statusOf(a, b), options: [], definition }]
      : [];
  });
}

/** Everything that differs between two revisions: the defaults, then features, then experiments. */
export function compareRevisions(earlier: Snapshot | undefined, later: Snapshot): Change[] {
  const [before, after] = [new Side(earlier), new Side(later)];
  const keys = new Set([...(earlier?.catalog.keys.names() ?? []), ...later.catalog.keys.names()]);
  const defaults = [...keys].flatMap((key) => differences(before.read(key), after.read(key), [key]));
  const ofDefaults = new Set(defaults.map((difference) => JSON.stringify(difference)));
  return [
    ...compareDefaults(before, after, defaults),
    ...namesIn(before.features, after.features).flatMap((name) =>
      compareFeature(name, before, after, ofDefaults),
    ),
    ...compareExperiments(before, after),
  ];
}
