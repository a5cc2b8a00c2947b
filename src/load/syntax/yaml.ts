import type { ParsedNode, Scalar, YAMLMap } from "yaml";
import { QUOTE_IT } from "../../model/adopt.js";
import { clip } from "../../model/display.js";
import { hasRoom } from "../../model/heap.js";
import { LIMITS } from "../../model/limits.js";
import { quote } from "../../model/text.js";
import * as engines from "../engines.cjs";
import { invisibleHint, separatorHint } from "./hints.js";
import {
  list,
  mapping,
  numberAt,
  placed,
  put,
  putOnce,
  type Reporter,
  reportHeap,
  reportLimit,
  type Tree,
  USE_JSON,
} from "./tree.js";
import { census } from "./yaml-census.js";
import { composeYaml, type Fault } from "./yaml-document.js";

/** Shorter text can't make the parser use much time or memory, whatever it holds. */
export const LONG_YAML = 30_000;

/** YAML takes a no-break space for a letter. */
const NO_BREAK_HINT = invisibleHint("\u00A0");

function syntaxHint(line: string): string {
  if (line.includes("\u00A0")) return NO_BREAK_HINT as string;
  if (line.includes("{{")) return QUOTE_IT;
  return (
    separatorHint(line) ??
    invisibleHint(line) ??
    "Check the indentation, and quote text that holds punctuation."
  );
}

function reportError({ code, message, pos: [at] }: Fault, line: string, reporter: Reporter): void {
  if (code === "RESOURCE_EXHAUSTION") reportLimit(at, "nesting", reporter);
  else if (code === "MULTIPLE_DOCS") {
    const hint = "Give each its own file, or remove this ---.";
    reporter.error(at, "The file holds several YAML documents.", hint);
  } else if (code === "TAG_RESOLVE_FAILED") {
    const hint = "Put it in quotes if the tag is part of the text. Otherwise remove the tag.";
    reporter.error(at, `This YAML tag can't be used: ${clip(message)}.`, hint);
  } else reporter.error(at, `This isn't valid YAML: ${clip(message)}.`, syntaxHint(line));
}

export function parseYaml(text: string, reporter: Reporter): Tree | undefined {
  if (text.length > LONG_YAML) {
    const { past, bytes } = census(text);
    if (past) return reportLimit(0, past, reporter);
    if (!hasRoom(bytes)) return reportHeap(reporter, USE_JSON);
  }
  const { contents, faults } = composeYaml(text);
  // After one syntax error, the others on its line are echoes.
  let lineEnd = -1;
  for (const fault of faults.sort((a, b) => a.pos[0] - b.pos[0])) {
    const [at] = fault.pos;
    if (at <= lineEnd) continue;
    lineEnd = `${text}\n`.indexOf("\n", at);
    reportError(fault, text.slice(text.lastIndexOf("\n", at - 1) + 1, lineEnd), reporter);
  }
  if (faults.length > 0 || !contents) return undefined;
  return new Converter(reporter).convert(contents, 0);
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
    if (tree) return placed(tree, at);
    if (this.#anchors.has(name))
      this.reporter.error(at, `The alias *${clip(name)} is inside its own anchor.`, "Remove the cycle.");
    else
      this.reporter.error(
        at,
        `The alias *${clip(name)} has no anchor before it.`,
        "Put it in quotes if it is meant as text. Otherwise define the anchor above it.",
      );
    return { at, value: null };
  }

  #mapping(node: YAMLMap.Parsed): Tree {
    const branch = mapping(node.range[0]);
    const merges: Tree[] = [];
    for (const { key, value } of node.items) {
      const at = key?.range[0] ?? node.range[0];
      const name = this.#key(key, at, node.flow && !value ? node.range[0] : undefined);
      const slip =
        node.flow && !value && this.#yaml.isScalar(key) && key.type === "PLAIN" && separatorHint(key.source);
      if (slip) this.reporter.warn(at, `${quote(key.source)} is read as a key without a value.`, slip);
      const child = this.convert(value, at);
      if (name === "<<" && this.#yaml.isScalar(key) && key.type === "PLAIN") merges.push(child);
      else if (name !== undefined) putOnce(branch, name, at, child, this.reporter);
    }
    if (merges.length === 0) return branch;

    // The mapping's own keys win, then those of the first mapping that is merged in.
    const result = mapping(branch.at);
    for (const source of merges.flatMap((tree) => tree.items ?? [tree])) {
      if (!source.children) {
        this.reporter.error(
          source.at,
          "<< can only merge a mapping, or a list of them.",
          "Write <<: *anchor.",
        );
      } else if (this.#merged <= LIMITS.values) {
        this.#merged += source.children.size;
        if (this.#merged > LIMITS.values) reportLimit(source.at, "values", this.reporter);
        else if (!hasRoom(source.children.size * 200)) {
          reportHeap(this.reporter, "Split it up");
          this.#merged = Number.POSITIVE_INFINITY;
          break;
        }
        for (const [key, child] of source.children) if (!result.children.has(key)) put(result, key, child);
      }
    }
    for (const [key, child] of branch.children) put(result, key, child);
    return result;
  }

  /** A key is the text that was written, so that `01` and `1.10` stay as they are. `braceAt` is set for a key that stands in braces without a value. */
  #key(key: ParsedNode | null, at: number, braceAt: number | undefined): string | undefined {
    if (this.#yaml.isScalar(key)) {
      if (key.anchor) this.#anchors.set(key.anchor, { at, value: key.value });
      if (key.type !== "PLAIN" || !key.source.startsWith("\u00A0")) return key.source;
      this.reporter.error(at, "This key is indented with something other than spaces.", NO_BREAK_HINT);
      return undefined;
    }
    const aliased = this.#yaml.isAlias(key) ? this.#alias(key.source, at) : undefined;
    if (aliased && !aliased.children && !aliased.items) return String(aliased.value);
    const first = this.#yaml.isMap(key) && key.flow ? key.items[0]?.key : undefined;
    if (this.#yaml.isScalar(first) && braceAt !== undefined) {
      const slot = `{{${first.source}}}`;
      this.reporter.error(
        braceAt,
        `YAML reads ${clip(slot)} as a mapping, not as text.`,
        `Put it in quotes: ${quote(slot)}.`,
      );
    } else
      this.reporter.error(
        at,
        "A key must be text, and YAML reads this one as a list or a mapping.",
        QUOTE_IT,
      );
    return undefined;
  }
}
