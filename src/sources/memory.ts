import { adopt } from "../model/adopt.js";
import type { Directory, Document } from "../model/content.js";
import { holdsOptions, KIND_HINTS, kindByName } from "../model/content.js";
import { type Findings, failure } from "../model/error.js";
import { hasRoom, MORE_HEAP, pastHeap } from "../model/heap.js";
import { isRecord, type JsonObject, kindOf } from "../model/json.js";
import { LIMITS, pastLimit } from "../model/limits.js";
import { didYouMean, quote } from "../model/text.js";

/** Features held in memory. */
export interface FeatureSet {
  /** Bare options, applied under every selection. */
  readonly defaults?: object;
  /** What the feature files would hold, by canonical name. */
  readonly features?: Readonly<Record<string, object>>;
  /** What the files under `_experiments/` would hold, by name. */
  readonly experiments?: Readonly<Record<string, object>>;
  /** What the files under `_rollouts/` would hold, by their features' names. */
  readonly rollouts?: Readonly<Record<string, object>>;
  /** What the files under `_segments/` would hold, by name. */
  readonly segments?: Readonly<Record<string, object>>;
  /** What `_constraints` would hold: a type for each pointer. */
  readonly constraints?: Readonly<Record<string, string | readonly string[]>>;
}

/** A document for data that wasn't parsed from a file here. It holds a copy, so later changes have no effect. */
export function documentOf(identity: Omit<Document, "data">, input: unknown, findings: Findings): Document {
  const data = findings.attempt(() => adopt(input, identity, "INVALID_FEATURES"));
  const { file, name, extension } = identity;
  if (isRecord(data)) return { file, name, extension, data: data as JsonObject };
  if (data !== undefined && data !== null) {
    findings.errors.push({ file, message: `It must be an object, not ${kindOf(data)}.` });
  }
  return { file, name, extension, data: Object.freeze({}) };
}

/** Refuses content of more files than the limit, or than the heap has room to compile. */
export function checkFileCount(subject: string, count: number): void {
  if (count > LIMITS.files) throw failure("LIMIT", pastLimit(subject, "files"));
  if (!hasRoom(count * 1500)) throw failure("LIMIT", pastHeap(subject), `Make it smaller, or ${MORE_HEAP}.`);
}

const FOLDERS: readonly string[] = ["experiments", "rollouts", "segments"];
const PARTS: readonly string[] = ["defaults", "features", ...FOLDERS, "constraints"];

export function directoryFromMemory(set: Readonly<Record<string, unknown>>, findings: Findings): Directory {
  for (const [key, value] of Object.entries(set)) {
    if (!PARTS.includes(key)) {
      const hint =
        didYouMean(key, PARTS) ?? `Its keys are ${PARTS.join(", ")}. Settings go in the next argument.`;
      throw failure("INVALID_SETTINGS", `The content has the unknown key ${quote(key)}.`, hint);
    }
    if (value !== undefined && !isRecord(value)) {
      throw failure("INVALID_SETTINGS", `The content's ${key} must be a plain object, not ${kindOf(value)}.`);
    }
  }
  const entries: [string, unknown][] = Object.entries(set.features ?? {});
  if (set.defaults) entries.push(["_defaults", { options: set.defaults }]);
  if (entries.length === 0 && Object.keys(set.rollouts ?? {}).length === 0) {
    findings.errors.push({
      message: "The content has neither features nor defaults.",
      hint: "Give it one or the other.",
    });
  }
  const featureCount = entries.length;
  for (const folder of FOLDERS)
    for (const [name, data] of Object.entries(set[folder] ?? {})) entries.push([`_${folder}/${name}`, data]);
  if (Object.keys(set.constraints ?? {}).length > 0) entries.push(["_constraints", set.constraints]);
  checkFileCount("The content", entries.length);
  const documents = entries.map(([name, data]) =>
    documentOf({ name, extension: "", file: name }, data, findings),
  );
  // In a directory such a file may be an old feature, but here it was plainly meant otherwise.
  for (const document of documents.slice(featureCount).filter(holdsOptions)) {
    if (findings.errors.some(({ file }) => file === document.file)) continue;
    const kind = kindByName(document.name);
    findings.errors.push({
      file: document.file,
      message: `This can't be read as ${kind === "constraints" ? kind : `a ${kind}`}.`,
      hint: KIND_HINTS[kind],
    });
  }
  return { settings: {}, onDisk: false, documents, readText: () => undefined };
}
