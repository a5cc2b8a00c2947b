import { type Json, sameJson, valueAt } from "../../model/json.js";
import { pathId } from "../../model/path.js";
import { compareText } from "../../model/text.js";
import { type Difference, differences } from "../differences.js";
import { type FileKind, type Reading, Revision } from "./revision.js";

export interface Differences {
  /** In the file, wherever `resolved` doesn't say the same: conditions, imports, slot values and so on. */
  readonly written: readonly Difference[];
  /** In the options. For a feature, these are with it alone, less what the defaults' change accounts for. */
  readonly resolved: readonly Difference[];
  /** The keys that can't be read on one side or on either, with the reason in place of a value. */
  readonly errors: readonly Difference[];
}

/** What became of one thing between two revisions. */
export interface Change extends Differences {
  readonly kind: FileKind | "defaults" | "feature";
  /** Absent for the `defaults`, which are the fold of all their files. */
  readonly name?: string;
  /** `affected` means that its own file is the same, but something that it builds on isn't. */
  readonly status: "added" | "removed" | "changed" | "affected";
}

/** How two readings differ. */
class Effect {
  readonly resolved: readonly Difference[];
  readonly errors: readonly Difference[];
  readonly #before: Reading;
  readonly #after: Reading;
  #ids: ReadonlySet<string> | undefined;
  #paths: ReadonlySet<string> | undefined;

  /** What `reported` already holds is left out. */
  constructor(before: Reading, after: Reading, reported?: Effect) {
    const isNew = (difference: Difference): boolean => reported === undefined || !reported.#has(difference);
    const isReadable = ({ path: [key = ""] }: Difference): boolean =>
      !Object.hasOwn(before.errors, key) && !Object.hasOwn(after.errors, key);
    this.resolved = differences(before.values, after.values).filter(isReadable).filter(isNew);
    this.errors = differences(before.errors, after.errors).filter(isNew);
    this.#before = before;
    this.#after = after;
  }

  get isEmpty(): boolean {
    return this.resolved.length === 0 && this.errors.length === 0;
  }

  /** Whether `resolved` says just what this difference in a file does. Any other may matter beside other features. */
  shows({ path: [part, ...path], before, after }: Difference): boolean {
    this.#paths ??= new Set(
      this.resolved.flatMap((each) => each.path.map((_, index) => pathId(each.path.slice(0, index + 1)))),
    );
    const agrees = (written: Json | undefined, { values }: Reading): boolean =>
      written === undefined || sameJson(written, valueAt(values, path));
    return (
      part === "options" &&
      this.#paths.has(pathId(path)) &&
      agrees(before, this.#before) &&
      agrees(after, this.#after)
    );
  }

  #has(difference: Difference): boolean {
    this.#ids ??= new Set([...this.resolved, ...this.errors].map((each) => JSON.stringify(each)));
    return this.#ids.has(JSON.stringify(difference));
  }
}

function namesIn(before: ReadonlyMap<string, unknown>, after: ReadonlyMap<string, unknown>): string[] {
  return [...new Set([...before.keys(), ...after.keys()])].sort(compareText);
}

function statusOf(before: unknown, after: unknown): Change["status"] {
  if (before === undefined) return "added";
  return after === undefined ? "removed" : "changed";
}

/** An empty file and a missing one have the same content, so nothing within them differs. */
function writtenDifferences(before: Json | undefined, after: Json | undefined): Difference[] {
  return sameJson(before ?? {}, after ?? {}) ? [] : differences(before, after);
}

function compareFiles(kind: FileKind, before: Revision, after: Revision, ofDefaults: Effect): Change[] {
  const [old, current] = [before.files(kind), after.files(kind)];
  return namesIn(old, current).flatMap((name) => {
    const status = statusOf(old.get(name), current.get(name));
    const isApplied = kind === "defaultsFile" && (before.applies(name) || after.applies(name));
    const written = writtenDifferences(old.get(name), current.get(name)).filter(
      (difference) => !(isApplied && ofDefaults.shows(difference)),
    );
    if (status === "changed" && written.length === 0) return [];
    return [{ kind, name, status, written, resolved: [], errors: [] }];
  });
}

function compareFeature(name: string, before: Revision, after: Revision, ofDefaults: Effect): Change[] {
  const [old, current] = [before.features.get(name), after.features.get(name)];
  const keys = new Set([...before.keysAffectedBy(old), ...after.keysAffectedBy(current)]);
  const isKept = old !== undefined && current !== undefined;
  // A feature that only one side has is set against the defaults of that side, which shows what it does.
  const readings = Revision.readBoth(keys, [old ? before : after, old], [current ? after : before, current]);
  const effect = new Effect(...readings, isKept ? ofDefaults : undefined);
  const edits = writtenDifferences(old?.document.data, current?.document.data);
  const status = isKept && edits.length === 0 ? "affected" : statusOf(old, current);
  if (status === "affected" && effect.isEmpty) return [];
  const written = edits.filter((difference) => !effect.shows(difference));
  return [{ kind: "feature", name, status, written, resolved: effect.resolved, errors: effect.errors }];
}

/** Everything that differs between two revisions, with causes before their effects. */
export function compareRevisions(before: Revision, after: Revision): Change[] {
  const ofDefaults = new Effect(before.defaults, after.defaults);
  const { resolved, errors } = ofDefaults;
  const defaults: Change = { kind: "defaults", status: "changed", written: [], resolved, errors };
  const files = (kind: FileKind): Change[] => compareFiles(kind, before, after, ofDefaults);
  const features = namesIn(before.features, after.features).flatMap((name) =>
    compareFeature(name, before, after, ofDefaults),
  );
  return [
    ...files("settings"),
    ...files("textFile"),
    ...files("defaultsFile"),
    ...(ofDefaults.isEmpty ? [] : [defaults]),
    ...features.filter(({ status }) => status !== "affected"),
    ...files("constraints"),
    ...files("segment"),
    ...files("rollout"),
    ...files("experiment"),
    ...features.filter(({ status }) => status === "affected"),
  ];
}
