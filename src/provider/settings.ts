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
import type { OnMissing } from "../model/content.js";
import { DATA_EXTENSION } from "../model/content.js";
import { Findings, failure } from "../model/error.js";
import { isRecord } from "../model/json.js";
import { nearest, quote } from "../model/text.js";
import type { Schemas } from "../read/schemas.js";
import { Checkers, isSchema } from "../read/schemas.js";
import type { Resolver } from "../resolve/outside-values.js";
import type { Pipe } from "../resolve/pipes.js";
import { Pipes } from "../resolve/pipes.js";
import { documentOf } from "../sources/memory.js";
import type { Configuration, DefaultsFile, Host } from "./configuration.js";
import type { Exposure } from "./exposures.js";
import type { CoreProvider } from "./provider.js";
import type { Untyped } from "./type-inference.js";

export interface PlaceholderSettings {
  /** Asked for `${NAME}` when no option has that name. The last wins. */
  readonly resolvers?: readonly Resolver[];
  readonly pipes?: Readonly<Record<string, Pipe>>;
  /** By default `"verify"`: fail at load if nothing could supply a name, and otherwise on a read. */
  readonly onMissing?: OnMissing;
  /** The only directories that `${file:…}` may read from. */
  readonly fileRoots?: readonly (string | URL)[];
}

/** Options in an object, or the path of a file that holds nothing but options. */
export type Defaults = string | URL | { readonly path: string | URL; readonly optional: boolean } | object;

export interface Settings<S extends Schemas = Schemas> {
  /** Laid over the `_defaults` files, in order. */
  readonly defaults?: Defaults | readonly Defaults[];
  /** Chooses `_defaults.<environment>.*`. */
  readonly environment?: string | undefined;
  /** Maps variables such as `APP_MYCONFIG__TIMEOUT` onto the defaults. */
  readonly env?: { readonly prefix: string };
  /** Maps arguments such as `--myConfig:timeout=5` onto the defaults. */
  readonly args?: readonly string[];
  /** By default at most 10,000 entries and 64 MiB, which don't expire. `ttl` is in milliseconds. */
  readonly cache?: false | { readonly max?: number; readonly maxBytes?: number; readonly ttl?: number };
  readonly unknownFeatures?: "throw" | "ignore";
  /** Resolves `Optify.ConfigurableString` and `Optify.ConfigurableList`. */
  readonly configurableValues?: boolean;
  /** With `false`, a slot string needs `$type: ConfigurableString`. */
  readonly inferSlotStrings?: boolean;
  /** A JSON Schema that each feature file must satisfy as written. */
  readonly schemaPath?: string | URL;
  /** Validates and types the resolved value of each key. */
  readonly schemas?: S;
  /** By default `"features"`: the defaults alone, and under each feature that affects them. */
  readonly validateOnStart?: "features" | "defaults" | false;
  readonly placeholders?: boolean | PlaceholderSettings;
  /** Reloads on change. `debounceMs` is 50 by default. With `pollMs`, files are polled, as a network disk needs. */
  readonly watch?: boolean | { readonly debounceMs?: number; readonly pollMs?: number };
  /** A file that keeps a copy of each source's content, which stands in for the source while that fails. */
  readonly lastGood?: string | URL | undefined;
  /** Sees each change before it serves, and vetoes it by throwing. It may be async. */
  readonly onBeforeReload?: (next: CoreProvider<Untyped, S>, previous: CoreProvider<Untyped, S>) => unknown;
  /** Called when a request first uses something that its experiment decides. What it throws is dropped. */
  readonly onExposure?: (exposure: Exposure) => unknown;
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
    wanted: "false or { max, maxBytes, ttl }",
    keys: {
      max: wholeNumber(1, 10_000_000),
      maxBytes: wholeNumber(1, Number.MAX_SAFE_INTEGER),
      ttl: wholeNumber(1),
    },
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
  lastGood: { wanted: "a path or a file URL", test: isPath },
  onBeforeReload: FUNCTION,
  onExposure: FUNCTION,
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
    cache: cache !== false && {
      max: cache?.max ?? 10_000,
      maxBytes: cache?.maxBytes ?? 64 * 2 ** 20,
      ttl: cache?.ttl,
    },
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
    lastGood: settings.lastGood,
    onBeforeReload: settings.onBeforeReload,
    onExposure: settings.onExposure,
  };
}
