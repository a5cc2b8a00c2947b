import type { Directory } from "../model/content.js";
import { normalisePath } from "../model/content.js";
import { type Findings, messageOf } from "../model/error.js";
import { hasRoom, MORE_HEAP, pastHeap } from "../model/heap.js";
import { isRecord, type Json, walk } from "../model/json.js";
import { LIQUID_STRING, type Node, problemIn, type Site, withoutReplace } from "../model/layer.js";
import { formatPath, pathId } from "../model/path.js";
import { quote } from "../model/text.js";
import { LiquidEngine, type LiquidTemplate, parsedBytes } from "../resolve/liquid/engine.js";
import { LiquidSource } from "../resolve/liquid/string.js";

/** Reads and parses the `liquid` and `file` parts of configurable strings. */
export class LiquidSources {
  /** For each directory, the text files that were read from it. */
  readonly texts: Map<string, string>[];
  readonly #engine = new LiquidEngine();
  /** A partial override has no `$type`. It is known by lying where some layer has one. */
  readonly #marked = new Set<string>();

  constructor(
    readonly directories: readonly Directory[],
    readonly findings: Findings,
  ) {
    this.texts = directories.map(() => new Map());
  }

  /** Notes where these options hold configurable strings. All options are noted before any is compiled. */
  mark(options: Json | undefined): void {
    walk(options, (value, path) => {
      if (isRecord(value) && value.$type === LIQUID_STRING) this.#marked.add(pathId(withoutReplace(path)));
    });
  }

  /** The node for the string under a `liquid` or `file` key, if that key is part of a configurable string. */
  sourceAt(text: string, site: Site, home: Directory | undefined): Node | undefined {
    const path = withoutReplace(site.path);
    const isPart =
      (path.at(-2) === "base" && this.#marked.has(pathId(path.slice(0, -2)))) ||
      (path.at(-3) === "arguments" && this.#marked.has(pathId(path.slice(0, -3))));
    if (!isPart) return undefined;
    if (path.at(-1) === "liquid")
      return new LiquidSource(text, site, this.#parse(text, site, formatPath(path)));
    const body = this.#read(text, site, home);
    return new LiquidSource(
      text,
      site,
      /\.liquid$/i.test(text) ? this.#parse(body, site, quote(text)) : body,
    );
  }

  #reject(site: Site, message: string, hint?: string): string {
    this.findings.errors.push(problemIn(site, message, hint));
    return "";
  }

  #parse(source: string, site: Site, subject: string): LiquidTemplate | string {
    if (!hasRoom(parsedBytes(source))) {
      const hint = `Make the template smaller, or ${MORE_HEAP}.`;
      return this.#reject(site, pastHeap(`The Liquid in ${subject}`), hint);
    }
    try {
      return this.#engine.parse(source);
    } catch (error) {
      const reason = messageOf(error);
      const readsFiles = /tag "(include|render|layout)"/.test(reason);
      const hint = readsFiles
        ? "A template can't read files. Pass the file as an argument: { file: … }."
        : undefined;
      return this.#reject(site, `The Liquid in ${subject} isn't valid: ${reason}.`, hint);
    }
  }

  #read(written: string, site: Site, home: Directory | undefined): string {
    const hint = "Give a path from the root of the feature directory.";
    const path = normalisePath(written);
    if (path === undefined)
      return this.#reject(site, `The file ${quote(written)} is outside the feature directory.`, hint);
    for (const directory of new Set(home ? [home, ...this.directories] : this.directories)) {
      const texts = this.texts[this.directories.indexOf(directory)] as Map<string, string>;
      const before = this.findings.errors.length;
      const text = texts.get(path) ?? this.findings.attempt(() => directory.readText(path));
      if (this.findings.errors.length > before)
        return this.#reject(site, `The file ${quote(written)} can't be used.`);
      if (text === undefined) continue;
      texts.set(path, text);
      return text;
    }
    return this.#reject(site, `The file ${quote(written)} doesn't exist.`, hint);
  }
}
