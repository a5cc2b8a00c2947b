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
  let values = 0;
  let flowDepth = 0;
  let dashes = 0;
  let awaitsItem = false;
  const brackets: string[] = [];
  for (const token of new (engines.yaml().Lexer)().lex(text)) {
    if (token === "\n") dashes = 0;
    if (token.trim() === "" || token[0] === "#") continue;
    const closes = token === "]" || token === "}";
    if (token === ":" || token === "-" || (awaitsItem && !closes)) values++;
    if (token === "-") dashes++;
    if (token === "[" || token === "{") flowDepth = brackets.push(token);
    else if (closes && brackets.pop()) flowDepth--;
    awaitsItem = token === "[" || (token === "," && brackets.at(-1) === "[");
    if (values > LIMITS.values) return "values";
    if (flowDepth + dashes > LIMITS.nesting) return "nesting";
  }
  return undefined;
}

function reportError({ code, message, pos: [at] }: YAMLError, text: string, reporter: Reporter): void {
  const line = text.slice(text.lastIndexOf("\n", at - 1) + 1, at + 2);
  if (code === "RESOURCE_EXHAUSTION") reportLimit(at, "nesting", reporter);
  else if (code === "MULTIPLE_DOCS") {
    reporter.error(
      at,
      "The file holds several YAML documents.",
      "Give each its own file, or remove this ---.",
    );
  } else if (code === "TAG_RESOLVE_FAILED") {
    reporter.error(
      at,
      `This YAML tag can't be used: ${message}.`,
      `Remove the tag. If it is part of the value: ${QUOTE_IT}`,
    );
  } else if (line.includes("{{")) reporter.error(at, `This isn't valid YAML: ${message}.`, QUOTE_IT);
  else
    reporter.error(
      at,
      `This isn't valid YAML: ${message}.`,
      "Check the indentation, and quote text that holds punctuation.",
    );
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
    if (fault.pos[0] > lineEnd) reportError(fault, text, reporter);
    lineEnd = `${text}\n`.indexOf("\n", fault.pos[0]);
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
    return { at, value, bare: type === "PLAIN" && !tag };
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
      return key.source;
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
