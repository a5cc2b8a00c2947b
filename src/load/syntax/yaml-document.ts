import type { CST, ParsedNode, YAMLError } from "yaml";
import * as engines from "../engines.cjs";
import { MOST_PROBLEMS } from "./tree.js";
import { tokensOf } from "./yaml-census.js";

export type Fault = Pick<YAMLError, "code" | "message" | "pos">;

type OnError = (source: unknown, code: string, message: string, isWarning?: boolean) => void;

// Keys and aliases are checked by the converter: the library's own checks of them take quadratic time.
const OPTIONS = Object.freeze({ schema: "core", resolveKnownTags: false, uniqueKeys: false, merge: false });

/** The library's warnings that mean a value would be misread. */
const GRAVE: readonly string[] = ["TAG_RESOLVE_FAILED", "BAD_COLLECTION_TYPE"];

function* syntaxOf(text: string): Generator<CST.Token> {
  const parser = new (engines.yaml().Parser)();
  for (const { token } of tokensOf(text)) yield* parser.next(token);
  yield* parser.end();
}

function isEmpty({ value, start }: CST.Document): boolean {
  return !value && !start.some(({ type }) => type === "anchor" || type === "tag");
}

/** The file's one document. An empty one, such as a `---` at the end makes, doesn't count. */
export function composeYaml(text: string): { contents: ParsedNode | null; faults: Fault[] } {
  const composer = new (engines.yaml().Composer)(OPTIONS);
  const faults: Fault[] = [];
  let count = 0;
  // The library makes an Error for each fault without end, and has no setting to stop that.
  const hooks = composer as unknown as { onError: OnError };
  const { onError } = hooks;
  hooks.onError = (source, code, message, isWarning) => {
    if ((!isWarning || GRAVE.includes(code)) && count++ < MOST_PROBLEMS)
      onError(source, code, message, isWarning);
  };

  const emptiness: boolean[] = [];
  function* upToSecondDocument(): Generator<CST.Token> {
    let hasContent = false;
    for (const token of syntaxOf(text)) {
      if (token.type === "error" && count++ >= MOST_PROBLEMS) return;
      if (token.type === "document") {
        if (hasContent && !isEmpty(token)) {
          faults.push({ code: "MULTIPLE_DOCS", message: "", pos: [token.offset, token.offset] });
          return;
        }
        hasContent ||= !isEmpty(token);
        emptiness.push(isEmpty(token));
      }
      yield token;
    }
  }

  let contents: ParsedNode | null = null;
  let index = 0;
  for (const document of composer.compose(upToSecondDocument(), true, text.length)) {
    faults.push(...document.errors, ...document.warnings);
    if (emptiness[index++] === false) contents = document.contents;
  }
  return { contents, faults };
}
