import type { CatalogSettings } from "../compile/settings.js";
import { loadContent, type Plan } from "../load/content.js";
import { Disk } from "../load/disk.js";
import { compileJsonSchema } from "../load/json-schema.js";
import { type Location, locate } from "../load/location.js";
import { readSecret } from "../load/secrets.js";
import { runAtOnce, runInSlices } from "../load/time-slices.js";
import { isPath } from "../model/arguments.js";
import type { Directory } from "../model/content.js";
import { Findings, failure } from "../model/error.js";
import type { FileFormat } from "../model/file-format.js";
import { isRecord, kindOf } from "../model/json.js";
import type { Configuration, Host } from "../provider/configuration.js";
import type { Settings } from "../provider/settings.js";
import { configure } from "../provider/settings.js";
import { Snapshot } from "../provider/snapshot.js";
import type { Counters } from "../read/cache.js";
import { isSource, readSource, type Source } from "../sources/source.js";

export type Input = Location | Source | Directory;

/** What the CLI and the Optify adapter need, which no setting offers. */
export interface Mode {
  readonly format?: FileFormat;
  readonly conceals?: Configuration["conceals"];
  /** The files are an earlier revision, which today's schema and environments say nothing about. */
  readonly isPast?: boolean;
  /** A directory without a `schemaPath` is checked against its `.optify/schema.json`, if it has one. */
  readonly impliesSchema?: boolean;
  readonly everyEnvironment?: CatalogSettings["everyEnvironment"];
}

export function inputsOf(given: unknown): Input[] {
  const inputs = [given].flat().map((item) => {
    if (isPath(item)) return locate(item);
    if (isSource(item)) return item;
    const hint = isRecord(item) ? "For a bundle or features in memory, call createProvider." : undefined;
    const kind = item === "" ? "an empty string" : kindOf(item);
    throw failure(
      "INVALID_SETTINGS",
      `Features are loaded from a path, a file URL or a source, not from ${kind}.`,
      hint,
    );
  });
  if (inputs.length === 0) throw failure("INVALID_SETTINGS", "The list of directories is empty.");
  return inputs;
}

function nodeHost({ placeholders }: Settings): Host {
  const base = process.cwd();
  const roots =
    (typeof placeholders === "object" && placeholders.fileRoots?.map((root) => locate(root))) || [];
  return { compileJsonSchema, readSecret: (path) => readSecret(path, roots, base) };
}

/** Makes a snapshot of its inputs as they are now, as often as it is asked. */
export class Loader {
  readonly configuration: Configuration;
  readonly #files: Omit<Plan, "directories">;
  readonly #counters: Counters = { hits: 0, misses: 0 };

  constructor(
    readonly inputs: readonly Input[],
    settings: Settings,
    { format, conceals, isPast, impliesSchema, everyEnvironment }: Mode = {},
  ) {
    const configuration = configure(settings, nodeHost);
    this.configuration = {
      ...configuration,
      conceals,
      catalog: { ...configuration.catalog, format, anyEnvironment: isPast, everyEnvironment },
    };
    this.#files = {
      defaults: configuration.defaults.map((item) =>
        "optional" in item ? { ...locate(item.path), optional: item.optional } : item,
      ),
      schema: settings.schemaPath === undefined ? undefined : locate(settings.schemaPath),
      impliesSchema,
      skipsSchemas: isPast,
    };
  }

  loadSync(disk: Disk = new Disk(), findings: Findings = new Findings()): Snapshot {
    const directories = this.inputs.map((input) => {
      if (!isSource(input)) return input;
      throw failure(
        "INVALID_SETTINGS",
        "A source can't be loaded synchronously.",
        "Await loadProvider instead.",
      );
    });
    const content = runAtOnce(loadContent({ ...this.#files, directories }, disk, findings));
    return new Snapshot(content, this.configuration, findings, this.#counters);
  }

  async load(disk: Disk): Promise<Snapshot> {
    const findings = new Findings();
    const fetched = await Promise.all(
      this.inputs.map((input) => (isSource(input) ? readSource(input, findings) : input)),
    );
    const content = await runInSlices(
      loadContent({ ...this.#files, directories: fetched.flat() }, disk, findings),
    );
    return new Snapshot(content, this.configuration, findings, this.#counters);
  }
}
