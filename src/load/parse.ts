import { adopt } from "../model/adopt.js";
import { type Document, type Place, problemAt } from "../model/content.js";
import { Findings, OutOfHeap, type Problem } from "../model/error.js";
import { childOf, isRecord, type Json, type JsonObject, kindOf } from "../model/json.js";
import type { Path } from "../model/path.js";
import { topLevelHint } from "./syntax/hints.js";
import { parseCleanJson, parseJson } from "./syntax/json.js";
import { countOf } from "./syntax/size-check.js";
import { parseToml } from "./syntax/toml.js";
import { MOST_PROBLEMS, type Parser, type Reporter, reportLimit, type Tree } from "./syntax/tree.js";
import { LONG_YAML, parseYaml } from "./syntax/yaml.js";

const parseJsonc: Parser = (text, reporter) => parseJson(text, reporter, "jsonc");

const PARSERS: Readonly<Record<string, Parser>> = Object.freeze({
  ".json": parseJsonc,
  ".jsonc": parseJsonc,
  ".json5": (text, reporter) => parseJson(text, reporter, "json5"),
  ".yaml": parseYaml,
  ".yml": parseYaml,
  ".toml": parseToml,
});

const NOTHING: Tree = Object.freeze({ at: 0, value: null });

const SILENT: Reporter = Object.freeze({ error: () => {}, warn: () => {} });

export function isParsable(extension: string): boolean {
  return Object.hasOwn(PARSERS, extension.toLowerCase());
}

/** A typed array lies outside the heap, which matters for a file of millions of lines. */
function lineStartsOf(text: string): Uint32Array {
  const starts = new Uint32Array(countOf(text, "\n") + 1);
  for (let line = 1; line < starts.length; line++) starts[line] = text.indexOf("\n", starts[line - 1]) + 1;
  return starts;
}

export type Identity = Pick<Document, "file" | "name" | "extension">;

/** A parsed file. It keeps its text in place of positions, and parses it again if a position is asked for. */
export class ParsedFile implements Document {
  readonly file: string;
  readonly name: string;
  readonly extension: string;
  readonly data: JsonObject = Object.freeze({});
  readonly findings = new Findings();
  readonly #text: string;
  #tree: Tree | undefined;
  #lineStarts: Uint32Array | undefined;

  constructor({ file, name, extension }: Identity, text: string) {
    this.file = file;
    this.name = name;
    this.extension = extension;
    this.#text = text;
    const { errors, warnings } = this.findings;
    const reportTo = (list: Problem[]) => (at: number, message: string, hint?: string) => {
      if (list.length < MOST_PROBLEMS) list.push({ message, file, ...this.#placeOf(at), hint });
      else if (list.length === MOST_PROBLEMS)
        list.push({
          message: `Only the first ${MOST_PROBLEMS} problems of this file's syntax are listed.`,
          file,
        });
    };
    const clean = /^\.json/i.test(extension) ? parseCleanJson(text) : undefined;
    const tree = clean ? undefined : this.#parse({ error: reportTo(errors), warn: reportTo(warnings) });
    // Long YAML takes ten times as much memory to parse again as to keep, and there may be no room by then.
    if (!clean && /^\.y/i.test(extension) && text.length > LONG_YAML) this.#tree = tree ?? NOTHING;
    const value = (clean ?? tree)?.value ?? {};
    const data = this.#adopt(value);
    if (isRecord(data)) this.data = data;
    else if (data !== undefined) {
      const message = `The file must hold a mapping, not ${kindOf(data)}.`;
      errors.push(problemAt(this, [], message, topLevelHint(name, extension, data)));
    }
  }

  locate(path: Path): Place | undefined {
    this.#tree ??= this.#parse(SILENT) ?? NOTHING;
    // No line is better than a wrong one.
    if (this.#tree === NOTHING && path.length > 0) return undefined;
    let tree = this.#tree;
    for (const key of path) {
      const child = tree.items
        ? (childOf<unknown>(tree.items, key) as Tree | undefined)
        : tree.children?.get(String(key));
      if (!child) break;
      tree = child;
    }
    return { ...this.#placeOf(tree.at), bare: tree.bare };
  }

  /** The text from a place to the end of the file, for a check of how a value is spelt. */
  textFrom({ line, column }: Place): string {
    const start = line === 1 ? 0 : (this.#lineStarts?.[line - 1] as number);
    return this.#text.slice(start + column - 1);
  }

  #adopt(value: unknown): Json | undefined {
    try {
      return this.findings.attempt(() => adopt(value, this, "INVALID_FEATURES"));
    } catch (error) {
      // More heap wouldn't help a file that is refused already, so its own faults are the ones to tell.
      if (error instanceof OutOfHeap && this.findings.errors.length > 0) return undefined;
      throw error;
    }
  }

  #parse(reporter: Reporter): Tree | undefined {
    if (this.#text.startsWith("```")) {
      reporter.error(0, "The file starts with a Markdown code fence.", "Remove the lines of backticks.");
      return undefined;
    }
    try {
      return (PARSERS[this.extension.toLowerCase()] as Parser)(this.#text, reporter);
    } catch (error) {
      // Nesting that the size check can't see, such as YAML's by indentation, ends as a stack overflow.
      if (error instanceof RangeError) return reportLimit(0, "nesting", reporter);
      throw error;
    }
  }

  #placeOf(offset: number): Place {
    this.#lineStarts ??= lineStartsOf(this.#text);
    const starts = this.#lineStarts;
    let low = 0;
    for (let high = starts.length - 1; low < high; ) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] as number) + 1 };
  }
}
