import { BOOLEAN, checkSettings, FUNCTION, listOf, type Rules } from "../model/arguments.js";
import { failure } from "../model/error.js";
import { kindOf } from "../model/json.js";
import { LIMITS } from "../model/limits.js";
import type { CoreProvider, Selection } from "../provider/api.js";

type Awaitable<T> = T | PromiseLike<T>;

export interface FeatureContextOptions<Request> {
  /** The features that the server chooses for a request. */
  readonly features?: (request: Request) => Awaitable<readonly string[]>;
  /** Lets the client add features, after the server's, as comma-separated names. */
  readonly header?: {
    readonly name: string;
    /** Names or aliases, or a test of the canonical name. */
    readonly allow: readonly string[] | ((name: string) => boolean);
  };
  /** What conditions and experiments know about a request. Without it, they know nothing. */
  readonly constraints?: (request: Request) => Awaitable<object | null | undefined>;
  readonly experiments?: boolean;
}

/** The part of a provider that an adapter takes, whatever its types. */
export type AnyProvider = Pick<CoreProvider, "revision" | "feature" | "stats">;

const NAMES = listOf("feature names", (name) => typeof name === "string");

const RULES: Rules = Object.freeze({
  features: { ...FUNCTION, wanted: "a function from the request to a list of names" },
  header: {
    wanted: "{ name, allow }",
    keys: {
      name: {
        wanted: "the name of a header",
        required: true,
        test: (name) => typeof name === "string" && /^[\w!#$%&'*+.^`|~-]+$/.test(name),
      },
      allow: {
        wanted: `${NAMES.wanted}, or a function`,
        required: true,
        test: (allow) => typeof allow === "function" || NAMES.test?.(allow) === true,
      },
    },
  },
  constraints: FUNCTION,
  experiments: BOOLEAN,
});

/** One answer for unknown and disallowed names alike, so that a client can't probe for features. */
export const REFUSAL = "The request asks for a feature that is not available.\n";

const NONE: readonly string[] = Object.freeze([]);
const NOTHING_KNOWN = Object.freeze({});

function isPending(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** Servers hand over a header's bytes as Latin-1, whereas clients write names in UTF-8. */
function asUtf8(text: string): string {
  return new TextDecoder().decode(Uint8Array.from(text, (character) => character.charCodeAt(0)));
}

/** Chooses a request's selection, for every framework. */
export class RequestFeatures<Request> {
  /** The name of the client's header, in lower case, if it may send one. */
  readonly header: string | undefined;
  readonly #provider: CoreProvider;
  readonly #options: FeatureContextOptions<Request>;
  #allowed: { readonly revision: string; readonly names: ReadonlySet<string | undefined> } | undefined;

  constructor(provider: AnyProvider, options: FeatureContextOptions<Request>, needs: "select" | "run") {
    if (!(needs in Object(provider))) {
      throw failure(
        "INVALID_SETTINGS",
        'featureContext takes a provider from "optifold".',
        "Await loadProvider first.",
      );
    }
    checkSettings(options, RULES);
    const { header } = options;
    this.header = header?.name.toLowerCase();
    this.#provider = provider as CoreProvider;
    this.#options = {
      ...options,
      header: header && {
        ...header,
        allow: typeof header.allow === "function" ? header.allow : [...header.allow],
      },
    };
  }

  /** `undefined` means that the header is refused. It is a promise only if one of the app's functions gave one. */
  select(
    request: Request,
    header: string | readonly string[] | undefined,
  ): Selection | undefined | Promise<Selection | undefined> {
    const features = this.#options.features ? this.#options.features(request) : NONE;
    if (isPending(features))
      return Promise.resolve(features).then((names) => this.#constrain(request, names, header));
    return this.#constrain(request, features, header);
  }

  /** A `Vary` value that includes the client's header. */
  vary(current: string | number | readonly string[] | null | undefined): string {
    const name = this.#options.header?.name ?? "";
    const names = namesIn(String(current ?? ""));
    return (
      names.some((each) => each === "*" || each.toLowerCase() === this.header) ? names : [...names, name]
    ).join(", ");
  }

  #constrain(
    request: Request,
    names: readonly string[],
    header: string | readonly string[] | undefined,
  ): Selection | undefined | Promise<Selection | undefined> {
    const constraints = this.#options.constraints?.(request);
    if (isPending(constraints))
      return Promise.resolve(constraints).then((known) => this.#settle(names, header, known as object));
    return this.#settle(names, header, constraints);
  }

  /** Nothing is awaited from here on, so the header is checked against the revision that is then pinned. */
  #settle(
    trusted: readonly string[],
    header: string | readonly string[] | undefined,
    constraints: object | null | undefined,
  ): Selection | undefined {
    if (!Array.isArray(trusted)) {
      throw failure(
        "INVALID_SETTINGS",
        `The features function must return a list of names, not ${kindOf(trusted)}.`,
        "Return [] for none.",
      );
    }
    const asked = header === undefined ? NONE : namesIn(String(header)).map((name) => this.#permit(name));
    if (
      asked.length > 0 &&
      (asked.includes(undefined as never) || trusted.length + asked.length > LIMITS.names)
    )
      return undefined;
    const names = asked.length > 0 ? [...trusted, ...(asked as string[])] : trusted;
    return this.#provider.select(names, {
      constraints: constraints ?? NOTHING_KNOWN,
      experiments: this.#options.experiments,
    });
  }

  /** The canonical name of a feature that the client may enable. */
  #permit(asked: string): string | undefined {
    const provider = this.#provider;
    const name = (provider.feature(asked) ?? provider.feature(asUtf8(asked)))?.name;
    const allow = this.#options.header?.allow ?? NONE;
    if (name === undefined) return undefined;
    // Only `true` counts: an async test would return a promise, and so allow everything.
    if (typeof allow === "function") return allow(name) === true ? name : undefined;
    if (this.#allowed?.revision !== provider.revision) {
      this.#allowed = {
        revision: provider.revision,
        names: new Set(allow.map((each) => provider.feature(each)?.name)),
      };
    }
    return this.#allowed.names.has(name) ? name : undefined;
  }
}

function namesIn(list: string): string[] {
  return list
    .split(",")
    .map((item) => item.replace(/^[ \t]+/, "").replace(/(?<![ \t])[ \t]+$/, ""))
    .filter((item) => item !== "");
}
