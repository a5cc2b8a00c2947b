import type { Directory } from "../model/content.js";
import { type Findings, failure } from "../model/error.js";
import { isRecord, kindOf } from "../model/json.js";
import { claimsFormat, directoriesFromBundle } from "./bundle.js";
import { directoryFromMemory } from "./memory.js";

/** The directories of a bundle, or of features held in memory. */
export function directoriesFrom(content: unknown, findings: Findings): Directory[] {
  if (!isRecord(content)) {
    const hint =
      typeof content === "string"
        ? "Load a directory with loadProvider, and JSON.parse a bundle first."
        : undefined;
    throw failure(
      "INVALID_SETTINGS",
      `The content must be a bundle or { defaults, features }, not ${kindOf(content)}.`,
      hint,
    );
  }
  return claimsFormat(content)
    ? directoriesFromBundle(content, findings)
    : [directoryFromMemory(content, findings)];
}
