import type { OnMissing } from "../model/content.js";
import type { Resolver } from "../resolve/outside.js";
import type { Pipe } from "../resolve/pipes.js";
import type { CoreProvider } from "./api.js";
import type { Schemas, Untyped } from "./types.js";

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
  /** By default 10,000 entries that don't expire. `ttl` is in milliseconds. */
  readonly cache?: false | { readonly max?: number; readonly ttl?: number };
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
  /** Sees each change before it serves, and vetoes it by throwing. It may be async. */
  readonly onBeforeReload?: (next: CoreProvider<Untyped, S>, previous: CoreProvider<Untyped, S>) => unknown;
}
