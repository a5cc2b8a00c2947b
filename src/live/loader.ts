import type { CatalogSettings } from "../compile/settings.js";
import { loadContent, type Plan } from "../load/content.js";
import { Disk } from "../load/disk.js";
import { compileJsonSchema } from "../load/json-schema.js";
import { type Location, locate } from "../load/location.js";
import { readSecret } from "../load/secrets.js";
import { isPath } from "../model/arguments.js";
import type { Content, Directory } from "../model/content.js";
import { Findings, failure, OptifoldError, type Problem } from "../model/error.js";
import type { FileFormat } from "../model/file-format.js";
import { isRecord, kindOf } from "../model/json.js";
import { runAtOnce, type Steps } from "../model/steps.js";
import type { Configuration, Host } from "../provider/configuration.js";
import { configure, type Settings } from "../provider/settings.js";
import { Snapshot } from "../provider/snapshot.js";
import { isSource, type Source } from "../sources/source.js";
import { type Fetched, SourceReader } from "../sources/source-reader.js";
import { type Attempt, snapshotOf } from "./attempt.js";
import { runInSlices } from "./time-slices.js";
import { isUnchanged } from "./unchanged.js";
import { withUrgentChanges } from "./urgent.js";

export type Input = Location | Source | Directory;

/** The inputs once every source has answered. The directories of the disk are yet to be read. */
export interface Gathered {
  readonly directories: Plan["directories"];
  readonly problems: readonly Problem[];
}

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
  /** One for each input that is a source. */
  readonly readers: readonly SourceReader[];
  readonly lastGoodFile: Location | undefined;
  readonly #files: Omit<Plan, "directories">;
  readonly #inputsWithReaders: readonly (SourceReader | Location | Directory)[];
  /** For each snapshot, what reading its files warned of. */
  readonly #warnings = new WeakMap<Snapshot, string>();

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
    this.#inputsWithReaders = inputs.map((input) => (isSource(input) ? new SourceReader(input) : input));
    this.readers = this.#inputsWithReaders.filter((input) => input instanceof SourceReader);
    this.lastGoodFile = configuration.lastGood === undefined ? undefined : locate(configuration.lastGood);
    this.#files = {
      copy: this.lastGoodFile,
      defaults: configuration.defaults.map((item) =>
        "optional" in item ? { ...locate(item.path), optional: item.optional } : item,
      ),
      schema: settings.schemaPath === undefined ? undefined : locate(settings.schemaPath),
      impliesSchema,
      skipsSchemas: isPast,
    };
  }

  loadSync(): Snapshot {
    return snapshotOf(runAtOnce(this.load(this.inHand(), new Disk())));
  }

  /** The inputs, for a caller that can't await. */
  inHand(problems: readonly Problem[] = []): Gathered {
    const directories = this.inputs.map((input) => {
      if (!isSource(input)) return input;
      throw failure(
        "INVALID_SETTINGS",
        "A source can't be loaded synchronously.",
        "Await loadProvider instead.",
      );
    });
    return { directories, problems };
  }

  async fetch(): Promise<Gathered> {
    return this.gather(await Promise.all(this.readers.map((reader) => reader.fetch(runInSlices))));
  }

  /** The inputs, given what each of `readers` has fetched. */
  gather(contents: readonly Fetched[]): Gathered {
    const parts = this.#inputsWithReaders.map(
      (input): Gathered =>
        input instanceof SourceReader
          ? (contents[this.readers.indexOf(input)] as Fetched)
          : { directories: [input], problems: [] },
    );
    return {
      directories: parts.flatMap(({ directories }) => directories),
      problems: parts.flatMap(({ problems }) => problems),
    };
  }

  /** Its outcome is `earlier` itself if nothing has changed since that was made. */
  *load(inputs: Gathered, disk: Disk, earlier?: Snapshot): Steps<Attempt> {
    const findings = new Findings();
    for (const problem of inputs.problems) findings.errors.push(problem);
    let read: { content: Content; problems: Problem[] } | undefined;
    try {
      const content = yield* loadContent({ ...this.#files, directories: inputs.directories }, disk, findings);
      read = { content, problems: [...findings.errors] };
      return { disk, ...read, outcome: yield* this.#build(content, findings, earlier) };
    } catch (error) {
      return { disk, ...read, outcome: error };
    }
  }

  /** What to serve while a load is held back, or `undefined` if that is what is serving already. */
  *loadUrgent(attempt: Attempt, serving: Snapshot): Steps<Snapshot | undefined> {
    const content = withUrgentChanges(serving.catalog, attempt);
    const findings = new Findings();
    for (const warning of serving.warnings) findings.warnings.push(warning);
    try {
      return content && (yield* Snapshot.inSteps(content, this.configuration, findings, serving));
    } catch (error) {
      // The changes may need files that are held back. If they are at fault, the whole load will say so.
      if (error instanceof OptifoldError) return undefined;
      throw error;
    }
  }

  *#build(content: Content, findings: Findings, earlier: Snapshot | undefined): Steps<Snapshot> {
    const warnings = JSON.stringify(findings.warnings);
    const readsAlike = earlier && findings.errors.length === 0 && this.#warnings.get(earlier) === warnings;
    if (readsAlike && isUnchanged(earlier, content)) return earlier;
    const snapshot = yield* Snapshot.inSteps(content, this.configuration, findings, earlier);
    this.#warnings.set(snapshot, warnings);
    return snapshot;
  }
}
