import type { CatalogSettings } from "../compile/settings.js";
import type { Document } from "../model/content.js";
import type { Validator } from "../model/validators.js";
import type { CacheLimits } from "../read/cache.js";
import type { Checker, Checkers } from "../read/schemas.js";
import type { ValidateOnStart } from "../read/validate-on-start.js";
import type { Resolver } from "../resolve/outside-values.js";
import type { Pipes } from "../resolve/pipes.js";
import type { Exposure } from "./exposures.js";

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
  readonly cache: CacheLimits;
  readonly ignoresUnknown: boolean;
  readonly checkers: Checkers;
  readonly schemas: ReadonlyMap<string, Checker>;
  readonly validateOnStart: ValidateOnStart;
  readonly pipes: Pipes;
  readonly resolvers: readonly Resolver[];
  readonly host: Host;
  readonly watch: false | { readonly debounceMs: number; readonly pollMs: number | undefined };
  readonly lastGood: string | URL | undefined;
  /** It takes two providers, whose type can't be named here without an import loop. */
  readonly onBeforeReload: ((next: never, previous: never) => unknown) | undefined;
  readonly onExposure: ((exposure: Exposure) => unknown) | undefined;
  /** For review output: the outside values that are neither read nor verified. */
  readonly conceals?: "all" | "files";
}
