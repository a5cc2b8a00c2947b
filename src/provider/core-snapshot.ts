import { Findings, failure } from "../model/error.js";
import { directoriesFrom } from "../sources/directories.js";
import type { Host } from "./configuration.js";
import type { Settings } from "./settings.js";
import { configure } from "./settings.js";
import { Snapshot } from "./snapshot.js";

function refuse(subject: string): never {
  const hint = 'On Node.js, import from "optifold". Elsewhere, leave it out.';
  throw failure("INVALID_SETTINGS", `optifold/core can't use ${subject}.`, hint);
}

export function coreHost({ schemaPath, watch, lastGood, onBeforeReload, placeholders }: Settings): Host {
  const fileRoots = typeof placeholders === "object" ? placeholders.fileRoots : undefined;
  for (const [name, value] of Object.entries({ schemaPath, watch, lastGood, onBeforeReload, fileRoots })) {
    if (value) refuse(`the setting "${name}"`);
  }
  return {
    compileJsonSchema: () => refuse("a JSON Schema, which needs eval; a Standard Schema works"),
    readSecret: () => refuse("a placeholder for a file"),
  };
}

/** A snapshot of content that is in hand, made without files. */
export function coreSnapshot(content: unknown, settings: Settings): Snapshot {
  const configuration = configure(settings, coreHost);
  const defaults = configuration.defaults.map((item) =>
    "optional" in item ? refuse("a file of defaults") : item,
  );
  const findings = new Findings();
  return new Snapshot({ directories: directoriesFrom(content, findings), defaults }, configuration, findings);
}
