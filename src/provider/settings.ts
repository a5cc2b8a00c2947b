import { documentOf } from "../catalog/memory.js";
import type { CatalogSettings } from "../catalog/model.js";
import {
  BOOLEAN,
  checkSettings,
  FUNCTION,
  isObject,
  isPath,
  listOf,
  oneOf,
  type Rules,
  TEXT,
  wholeNumber,
} from "../model/arguments.js";
import { DATA_EXTENSION, type Document } from "../model/content.js";
import { Findings, failure } from "../model/error.js";
import { isRecord } from "../model/json.js";
import { nearest, quote } from "../model/text.js";
import type { Validator } from "../model/validators.js";
import type { Resolver } from "../resolve/outside.js";
import { Pipes } from "../resolve/pipes.js";
import { type Checker, Checkers } from "./schemas.js";
import type { Settings } from "./setting-types.js";

/** What only Node.js can do. `optifold/core` has a host that refuses. */
export interface Host {
  compileJsonSchema(schema: object): Validator;
  readSecret(path: string): string | undefined;
}

export interface DefaultsFile {
  readonly path: string | URL;
  readonly optional: boolean;
}

/** Settings that have been checked and copied, with their defaults filled in. */
export interface Configuration {
  readonly catalog: CatalogSettings;
  readonly defaults: readonly (Document | DefaultsFile)[];
  readonly cache: false | { readonly max: number; readonly ttl?: number };
  readonly ignoresUnknown: boolean;
  readonly checkers: Checkers;
  readonly schemas: ReadonlyMap<string, Checker>;
  readonly validateOnStart: "features" | "defaults" | false;
  readonly pipes: Pipes;
  readonly resolvers: readonly Resolver[];
  readonly host: Host;
  readonly watch: false | { readonly debounceMs: number; readonly pollMs: number | undefined };
  readonly onBeforeReload: Settings["onBeforeReload"];
  /** For review output: the outside values that are neither read nor verified. */
  readonly conceals?: "all" | "files";
}

export function isSchema(value: unknown): boolean {
  // An ArkType schema is a function.
  return isObject(value) || (typeof value === "function" && ("~standard" in value || "parse" in value));
}

const isFunction = (value: unknown): boolean => typeof value === "function";

const SETTINGS: Rules = Object.freeze({
  defaults: {
    wanted: "an object of options, a path, or a list of them",
    test: (value) => [value].flat().every((item) => isPath(item) || isRecord(item)),
  },
  environment: TEXT,
  env: { wanted: "{ prefix }", keys: { prefix: { ...TEXT, required: true } } },
  args: listOf("strings", (item) => typeof item === "string"),
  cache: {
    ...oneOf(false),
    wanted: "false or { max, ttl }",
    keys: { max: wholeNumber(1, 10_000_000), ttl: wholeNumber(1) },
  },
  unknownFeatures: oneOf("throw", "ignore"),
  configurableValues: BOOLEAN,
  inferSlotStrings: BOOLEAN,
  schemaPath: { wanted: "a path or a file URL", test: isPath },
  schemas: {
    wanted: "an object with a schema for each key",
    test: (value) => isRecord(value) && Object.values(value).every(isSchema),
  },
  validateOnStart: oneOf("features", "defaults", false),
  placeholders: {
    ...BOOLEAN,
    wanted: "true, false or { resolvers, pipes, onMissing, fileRoots }",
    keys: {
      resolvers: listOf("maps or functions", (item) => isObject(item) || isFunction(item)),
      pipes: {
        wanted: "an object of functions",
        test: (value) => isRecord(value) && Object.values(value).every(isFunction),
      },
      onMissing: oneOf("verify", "throw", "empty", "keep"),
      fileRoots: listOf("paths", isPath),
    },
  },
  watch: {
    ...BOOLEAN,
    wanted: "true, false or { debounceMs, pollMs }",
    keys: { debounceMs: wholeNumber(0), pollMs: wholeNumber(1) },
  },
  onBeforeReload: FUNCTION,
});

/** `{ path }` could as well be options, so it names a file only with `optional` or a known extension. */
function defaultsFile(item: unknown): DefaultsFile | undefined {
  if (isPath(item)) return { path: item, optional: false };
  const { path, optional, ...rest } = item as Record<string, unknown>;
  const slip = isPath(path) && Object.keys(rest).find((key) => nearest(key, ["optional"], 2));
  if (slip && Object.keys(rest).length === 1 && optional === undefined)
    throw failure(
      "INVALID_SETTINGS",
      `The setting ${quote(`defaults.${slip}`)} is unknown.`,
      'Did you mean "optional"?',
    );
  const isFile = isPath(path) && Object.keys(rest).length === 0;
  if (isFile && typeof optional === "boolean") return { path, optional };
  return isFile && optional === undefined && DATA_EXTENSION.test(String(path))
    ? { path, optional: false }
    : undefined;
}

export function configure(settings: Settings, hostFor: (settings: Settings) => Host): Configuration {
  checkSettings(settings, SETTINGS);
  const { environment, configurableValues, inferSlotStrings, placeholders, env, args, cache } = settings;
  const { resolvers = [], pipes = {}, onMissing } = typeof placeholders === "object" ? placeholders : {};
  const { debounceMs = 50, pollMs } = typeof settings.watch === "object" ? settings.watch : {};
  const findings = new Findings();
  const defaults = [settings.defaults ?? []]
    .flat()
    .map(
      (item) =>
        defaultsFile(item) ??
        documentOf({ name: "defaults", extension: "", file: "the defaults setting" }, item, findings),
    );
  findings.throwIfAny("INVALID_SETTINGS");
  const host = hostFor(settings);
  const checkers = new Checkers(host.compileJsonSchema);
  return {
    catalog: {
      environment,
      configurableValues,
      inferSlotStrings,
      placeholders: typeof placeholders === "object" ? { onMissing } : placeholders,
      env: env && { ...env },
      args: args && [...args],
    },
    defaults,
    cache: cache !== false && { max: cache?.max ?? 10_000, ttl: cache?.ttl },
    ignoresUnknown: settings.unknownFeatures === "ignore",
    checkers,
    schemas: new Map(
      Object.entries(settings.schemas ?? {}).map(([key, schema]) => [key, checkers.of(schema, key)]),
    ),
    validateOnStart: settings.validateOnStart ?? "features",
    pipes: new Pipes({ ...pipes }),
    resolvers: [...resolvers],
    host,
    watch: Boolean(settings.watch) && { debounceMs, pollMs },
    onBeforeReload: settings.onBeforeReload,
  };
}
