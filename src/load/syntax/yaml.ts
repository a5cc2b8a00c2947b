import type { ParsedNode, Scalar, YAMLError, YAMLMap } from "yaml";
import { QUOTE_IT } from "../../model/adopt.js";
import { LIMITS, type Limit } from "../../model/limits.js";
import { quote } from "../../model/text.js";
import * as engines from "../engines.cjs";
import { list, mapping, numberAt, put, putOnce, type Reporter, reportLimit, type Tree } from "./tree.js";

/** Shorter text can't make the parser use much time or memory, whatever it holds. */
const WORTH_A_CENSUS = 100_000;

/** The limit that a text is sure to be past. The lexer alone keeps nothing, unlike the parser. */
function limitPassed(text: string): Limit | undefined {
  let values = 1;
  // Each `-` or `?` on one line opens a collection inside the one before it.
  let indicators = 0;
  let last = "";
  let keyIsCounted = false;
  let brackets = 0;
  for (const token of new (engines.yaml().Lexer)().lex(text)) {
    if (token === "\n") indicators = 0;
    if (token.trim() === "" || token[0] === "#") continue;
    const closes = token === "]" || token === "}";
    if (brackets > 0) {
      if (!closes && (last === "[" || last === "{" || last === ",")) values++;
    } else if (token === "-" || token === "?") {
      values++;
      indicators++;
      keyIsCounted = token === "?";
    } else if (token === ":") {
      if (!keyIsCounted) values++;
      keyIsCounted = false;
    }
    if (token === "[" || token === "{") brackets++;
    else if (closes && brackets > 0) brackets--;
    if (values > LIMITS.values) return "values";
    if (brackets + indicators > LIMITS.nesting) return "nesting";
    last = token;
  }
  return undefined;
}

/** Text that is pasted from a web page may have these for spaces, and YAML takes them as letters. */
const NO_BREAK_HINT = "Replace the no-break space (U+00A0) with a plain space, or put the text in quotes.";

function syntaxHint(line: string): string {
  if (line.includes("\u00A0")) return NO_BREAK_HINT;
  return line.includes("{{") ? QUOTE_IT : "Check the indentation, and quote text that holds punctuation.";
}

function reportError({ code, message, pos: [at] }: YAMLError, line: string, reporter: Reporter): void {
  if (code === "RESOURCE_EXHAUSTION") reportLimit(at, "nesting", reporter);
  else if (code === "MULTIPLE_DOCS") {
    const hint = "Give each its own file, or remove this ---.";
    reporter.error(at, "The file holds several YAML documents.", hint);
  } else if (code === "TAG_RESOLVE_FAILED") {
    const hint = `Remove the tag. If it is part of the value: ${QUOTE_IT}`;
    reporter.error(at, `This YAML tag can't be used: ${message}.`, hint);
  } else reporter.error(at, `This isn't valid YAML: ${message}.`, syntaxHint(line));
}

export function parseYaml(text: string, reporter: Reporter): Tree | undefined {
  const limit = text.length > WORTH_A_CENSUS ? limitPassed(text) : undefined;
  if (limit) return reportLimit(0, limit, reporter);
  // Keys and aliases are checked below: the library's own checks of them take quadratic time.
  const options = {
    schema: "core",
    resolveKnownTags: false,
    uniqueKeys: false,
    merge: false,
    prettyErrors: false,
  };
  const document = engines.yaml().parseDocument(text, options);
  const faults = [
    ...document.errors,
    ...document.warnings.filter(
      ({ code }) => code === "TAG_RESOLVE_FAILED" || code === "BAD_COLLECTION_TYPE",
    ),
  ];
  // After one syntax error, the others on its line are echoes.
  let lineEnd = -1;
  for (const fault of faults.slice(0, 100).sort((a, b) => a.pos[0] - b.pos[0])) {
    const [at] = fault.pos;
    if (at <= lineEnd) continue;
    lineEnd = `${text}\n`.indexOf("\n", at);
    reportError(fault, text.slice(text.lastIndexOf("\n", at - 1) + 1, lineEnd), reporter);
  }
  if (faults.length > 0 || !document.contents) return undefined;
  return new Converter(reporter).convert(document.contents, 0);
}

class Converter {
  readonly #yaml = engines.yaml();
  /** `undefined` while the anchor's own value is being read. */
  readonly #anchors = new Map<string, Tree | undefined>();
  #merged = 0;

  constructor(readonly reporter: Reporter) {}

  convert(node: ParsedNode | null, fallbackAt: number): Tree {
    if (!node) return { at: fallbackAt, value: null };
    const at = node.range[0];
    if (this.#yaml.isAlias(node)) return this.#alias(node.source, at);
    if (node.anchor) this.#anchors.set(node.anchor, undefined);
    const tree = this.#yaml.isMap(node)
      ? this.#mapping(node)
      : this.#yaml.isSeq(node)
        ? list(
            at,
            node.items.map((item) => this.convert(item, at)),
          )
        : this.#scalar(node);
    if (node.anchor) this.#anchors.set(node.anchor, tree);
    return tree;
  }

  #scalar({ value, source, type, tag, range: [at] }: Scalar.Parsed): Tree {
    if (typeof value === "number") return numberAt(at, value, source, this.reporter);
    const bare = type === "PLAIN" && !tag;
    if (bare && /^([\w$-]+:|-)?\u00A0/.test(source)) {
      this.reporter.warn(at, `${quote(source)} is read as one piece of text.`, NO_BREAK_HINT);
    }
    return { at, value, bare };
  }

  #alias(name: string, at: number): Tree {
    const tree = this.#anchors.get(name);
    if (tree) return { ...tree, at };
    if (this.#anchors.has(name))
      this.reporter.error(at, `The alias *${name} is inside its own anchor.`, "Remove the cycle.");
    else
      this.reporter.error(
        at,
        `The alias *${name} has no anchor before it.`,
        `If it is meant as text: ${QUOTE_IT}`,
      );
    return { at, value: null };
  }

  #mapping(node: YAMLMap.Parsed): Tree {
    const branch = mapping(node.range[0]);
    const merges: Tree[] = [];
    for (const { key, value } of node.items) {
      const at = key?.range[0] ?? node.range[0];
      const name = this.#key(key, at);
      const child = this.convert(value, at);
      if (name === "<<" && this.#yaml.isScalar(key) && key.type === "PLAIN") merges.push(child);
      else if (name !== undefined) putOnce(branch, name, at, child, this.reporter);
    }
    if (merges.length === 0) return branch;

    // The mapping's own keys win, then those of the first mapping that is merged in.
    const result = mapping(branch.at);
    for (const source of merges.flatMap((tree) =>
      Array.isArray(tree.value) ? [...(tree.children?.values() ?? [])] : [tree],
    )) {
      if (!source.children || Array.isArray(source.value)) {
        this.reporter.error(
          source.at,
          "<< can only merge a mapping, or a list of them.",
          "Write <<: *anchor.",
        );
      } else if (this.#merged <= LIMITS.values) {
        this.#merged += source.children.size;
        if (this.#merged > LIMITS.values) reportLimit(source.at, "values", this.reporter);
        for (const [key, child] of source.children) if (!result.children.has(key)) put(result, key, child);
      }
    }
    for (const [key, child] of branch.children) put(result, key, child);
    return result;
  }

  /** A key is the text that was written, so that `01` and `1.10` stay as they are. */
  #key(key: ParsedNode | null, at: number): string | undefined {
    if (this.#yaml.isScalar(key)) {
      if (key.anchor) this.#anchors.set(key.anchor, { at, value: key.value });
      if (key.type !== "PLAIN" || !key.source.startsWith("\u00A0")) return key.source;
      this.reporter.error(at, "This key is indented with something other than spaces.", NO_BREAK_HINT);
      return undefined;
    }
    const aliased = this.#yaml.isAlias(key) ? this.#alias(key.source, at) : undefined;
    if (aliased && !aliased.children) return String(aliased.value);
    const first = this.#yaml.isMap(key) && key.flow ? key.items[0]?.key : undefined;
    if (this.#yaml.isScalar(first)) {
      const slot = `{{${first.source}}}`;
      this.reporter.error(
        at - 1,
        `YAML reads ${slot} as a mapping, not as text.`,
        `Put it in quotes: ${quote(slot)}.`,
      );
    } else this.reporter.error(at, "A key must be text.", QUOTE_IT);
    return undefined;
  }
}
