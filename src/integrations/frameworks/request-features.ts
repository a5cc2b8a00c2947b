import { BOOLEAN, checkSettings, FUNCTION, listOf, type Rules } from "../../model/arguments.js";
import { failure, isError } from "../../model/error.js";
import { kindOf } from "../../model/json.js";
import { LIMITS } from "../../model/limits.js";
import type { CoreProvider } from "../../provider/provider.js";
import type { Selection } from "../../provider/selection.js";
import type { AnyProvider } from "../adapter-types.js";
import type { FeatureContextOptions } from "./request-types.js";

type HeaderValue = string | readonly string[] | undefined;

/** A request's selection, or `undefined` if its header is refused. */
export type Verdict = Selection | undefined;

/** The app's functions, in the order that they are called. Each may rely on the work of those before it. */
const QUESTIONS = ["features", "constraints", "assignments", "overrides"] as const;

type Question = (typeof QUESTIONS)[number];

type Answers = {
  -readonly [Q in Question]?: Awaited<ReturnType<NonNullable<FeatureContextOptions<never>[Q]>>>;
};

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
  assignments: FUNCTION,
  overrides: FUNCTION,
});

/** One answer for unknown and disallowed names alike, so that a client can't probe for features. */
export const REFUSAL = "The request asks for a feature that is not available.\n";

const NONE: readonly string[] = Object.freeze([]);
const NOTHING_KNOWN = Object.freeze({});

function isPending(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** A framework would take a falsy error for success, and Express obeys the word "route". */
function asError(thrown: unknown): Error {
  return isError(thrown) ? thrown : new Error(String(thrown), { cause: thrown });
}

/** Servers hand over a header's bytes as Latin-1, whereas most clients write names in UTF-8. */
function asUtf8(text: string): string {
  const bytes = Uint8Array.from(text, (character) => character.charCodeAt(0));
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
}

function namesIn(list: string): string[] {
  return list
    .split(",")
    .map((item) => item.replace(/^[ \t]+/, "").replace(/(?<![ \t])[ \t]+$/, ""))
    .filter((item) => item !== "");
}

/** Chooses a request's selection, for every framework. */
export class RequestFeatures<Request> {
  /** The name of the client's header, in lower case, if it may send one. */
  readonly header: string | undefined;
  readonly #provider: CoreProvider;
  readonly #options: FeatureContextOptions<Request>;
  readonly #questions: readonly Question[];
  #allowed: { readonly revision: string; readonly names: ReadonlySet<string | undefined> } | undefined;

  constructor(provider: AnyProvider, given: object, needs: "select" | "run") {
    if (!(needs in Object(provider))) {
      const hint =
        "select" in Object(provider)
          ? 'Only the middleware for Hono takes one from "optifold/core".'
          : "Await loadProvider first.";
      throw failure("INVALID_SETTINGS", 'featureContext takes a provider from "optifold".', hint);
    }
    checkSettings(given, RULES);
    const options: FeatureContextOptions<Request> = given;
    if (options.assignments && !options.experiments) {
      const message = 'The option "assignments" needs "experiments: true".';
      throw failure("INVALID_SETTINGS", message, "Add that, or leave the assignments out.");
    }
    const { header } = options;
    this.#questions = QUESTIONS.filter((question) => options[question]);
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

  /** Calls back at once unless one of the app's functions is async, which spares a request its promises. */
  choose(
    request: Request,
    header: HeaderValue,
    proceed: (verdict: Verdict) => void,
    fail: (error: Error) => void,
  ): void {
    let verdict: Verdict | Promise<Verdict>;
    try {
      verdict = this.#ask(request, header, { features: NONE }, 0);
    } catch (thrown) {
      fail(asError(thrown));
      return;
    }
    if (verdict instanceof Promise) verdict.then(proceed, (thrown) => fail(asError(thrown)));
    else proceed(verdict);
  }

  /** `choose`, for the frameworks that are built on promises. */
  chosen(request: Request, header: HeaderValue): Promise<Verdict> {
    return new Promise((resolve, reject) => this.choose(request, header, resolve, reject));
  }

  /** A `Vary` value that includes the client's header. */
  vary(current: unknown): string {
    const names = namesIn(String(current ?? ""));
    const isCovered = names.some((each) => each === "*" || each.toLowerCase() === this.header);
    return (isCovered ? names : [...names, this.#options.header?.name]).join(", ");
  }

  /** Calls the app's functions in turn from the one at `index`, and waits only for those that give a promise. */
  #ask(request: Request, header: HeaderValue, answers: Answers, index: number): Verdict | Promise<Verdict> {
    const question = this.#questions[index];
    if (question === undefined) return this.#settle(answers, header);
    const goOn = (answer: unknown): Verdict | Promise<Verdict> => {
      (answers as Record<Question, unknown>)[question] = answer;
      return this.#ask(request, header, answers, index + 1);
    };
    const answer = this.#options[question]?.(request);
    return isPending(answer) ? Promise.resolve(answer).then(goOn) : goOn(answer);
  }

  /** Nothing is awaited from here on, so the header is checked against the revision that is then pinned. */
  #settle({ features: trusted, constraints, assignments, overrides }: Answers, header: HeaderValue): Verdict {
    if (!Array.isArray(trusted)) {
      const message = `The features function must return a list of names, not ${kindOf(trusted)}.`;
      throw failure("INVALID_SETTINGS", message, "Return [] for none.");
    }
    const names = header ? this.#withClients(trusted, namesIn(String(header))) : trusted;
    const { experiments } = this.#options;
    return (
      names &&
      this.#provider.select(names, {
        constraints: constraints ?? NOTHING_KNOWN,
        experiments,
        // An empty cookie gives "".
        assignments: assignments || undefined,
        overrides,
      })
    );
  }

  /** The server's names and then the client's, or `undefined` if the client may not have all of them. */
  #withClients(trusted: readonly string[], asked: readonly string[]): readonly string[] | undefined {
    const names = [...trusted];
    for (const each of asked) {
      const name = (this.#provider.feature(each) ?? this.#provider.feature(asUtf8(each)))?.name;
      if (name === undefined || !this.#allows(name) || names.push(name) > LIMITS.names) return undefined;
    }
    return names;
  }

  #allows(name: string): boolean {
    const allow = this.#options.header?.allow ?? NONE;
    if (typeof allow === "function") {
      const answer: unknown = allow(name);
      if (answer === true || !answer) return answer === true;
      // A promise is truthy, so taking it at its word would allow everything.
      const message = `The header's allow function must return true or false, not ${kindOf(answer)}.`;
      throw failure("INVALID_SETTINGS", message, "It can't be async.");
    }
    const provider = this.#provider;
    if (this.#allowed?.revision !== provider.revision) {
      const names = new Set(allow.map((each) => provider.feature(each)?.name));
      this.#allowed = { revision: provider.revision, names };
    }
    return this.#allowed.names.has(name);
  }
}
