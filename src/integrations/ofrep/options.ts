import { BOOLEAN, FUNCTION, listOf, type Rules } from "../../model/arguments.js";
import type { Awaitable } from "../adapter-types.js";

export type OfrepHandler = (request: Request) => Promise<Response>;

export interface OfrepOptions {
  /** The option paths that clients may see, with dots between their keys. Each, and every path below it, is a flag. */
  readonly expose: readonly string[];
  /** By default the client's context, which can claim anything. Add here what must be trusted. */
  readonly constraints?:
    | ((request: Request, context: Readonly<Record<string, unknown>>) => Awaitable<object | null | undefined>)
    | undefined;
  /** The features that the server chooses for a request. A client can choose none. */
  readonly features?: ((request: Request) => Awaitable<readonly string[]>) | undefined;
  /** Assigns requests to experiments. The evaluation of one flag is an exposure, and a bulk one isn't. */
  readonly experiments?: boolean | undefined;
  /** Clients must send it as a bearer token or as `X-API-Key`. To have none, leave it out: `undefined` is refused. */
  readonly token?: string;
  /** The other origins whose pages may call the handler, such as `https://app.example.com`, or `*` for all. */
  readonly origins?: readonly string[] | undefined;
}

function matching(pattern: RegExp): (value: unknown) => boolean {
  return (value) => typeof value === "string" && pattern.test(value);
}

const isDottedPath = matching(/^(?![/*])[^.]+(\.(?!\*$)[^.]+)*$/);

export const OFREP_OPTIONS: Rules = {
  expose: {
    wanted:
      'a list of one or more option paths with dots and no wildcards, such as ["checkout", "theme.color"]',
    test: (value) => Array.isArray(value) && value.length > 0 && value.every(isDottedPath),
    required: true,
  },
  constraints: FUNCTION,
  features: FUNCTION,
  experiments: BOOLEAN,
  // No client could send any other text in a header.
  token: {
    wanted: "ASCII text that isn't empty, with no space or line break at either end",
    test: matching(/^[!-~]([ -~]*[!-~])?$/),
  },
  origins: listOf(
    'origins in lower case with no path or final slash, such as "https://app.example.com", or "*"',
    matching(/^(\*|[a-z][a-z\d+.-]*:\/\/[a-z\d._:[\]-]+)$/),
  ),
};
