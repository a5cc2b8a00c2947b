import { isList, isRecord, type Json } from "../../../model/json.js";
import { indented } from "./draft.js";

/** How a value was written in the file that it comes from. */
export interface Manner {
  /** The comments above it and beside it, without their marks. */
  readonly above: readonly string[];
  readonly beside?: string;
  /** A collection that was on one line, or in YAML's flow style. */
  readonly isInline?: boolean;
  /** A scalar's own text. That of a block scalar has several lines, without their indentation. */
  readonly spelling?: { readonly value: Json; readonly text: string };
  readonly children: ReadonlyMap<string, Manner>;
}

/** Something to write: a key with its value, or an item of a list. */
export interface Item {
  readonly key?: string;
  readonly value: Json;
  readonly manner?: Manner;
}

/** The comments on a value and on everything in it. */
export function commentsOf(manner: Manner | undefined): string[] {
  if (!manner) return [];
  const { above, beside, children } = manner;
  return [...above, ...(beside === undefined ? [] : [beside]), ...[...children.values()].flatMap(commentsOf)];
}

export function itemsOf({ value, manner }: Item): Item[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).map(([key, child]) => ({
    key: isList(value) ? undefined : key,
    value: child,
    manner: manner?.children.get(key),
  }));
}

function yamlText(text: string): string {
  const isPlain = /^[\p{L}_$][\p{L}\d_$./-]*( [\p{L}\d_./-]+)*$/u.test(text);
  return isPlain && !/^(true|false|null|yes|no|on|off)$/i.test(text) ? text : JSON.stringify(text);
}

/** Writes new values in the style of one file. Lines come without the indentation of their place. */
export class Renderer {
  constructor(
    readonly isYaml: boolean,
    /** One level of indentation. */
    readonly unit: string,
    readonly keepsSpellings: boolean,
  ) {}

  comments(words: readonly string[]): string[] {
    return words.map((each) => (this.isYaml ? "#" : "//") + each);
  }

  /** On one line, without comments. `head` stands in for the key and what follows it. */
  inline(item: Item, head: string = this.#flowHead(item)): string {
    const { value } = item;
    const parts = itemsOf(item).map((each) => this.inline(each));
    if (isList(value)) return `${head}[${parts.join(", ")}]`;
    if (isRecord(value)) return head + (parts.length > 0 ? `{ ${parts.join(", ")} }` : "{}");
    const spelling = this.#spelling(item);
    return head + (spelling && /^(["'].*|[^,[\]{}\n]*)$/.test(spelling) ? spelling : this.#scalar(value));
  }

  /** As an entry between braces or brackets that has lines to itself. */
  flow(item: Item, comma: string, head: string = this.#flowHead(item)): string[] {
    if (this.#isOneLine(item)) return this.#commented(item, [this.inline(item, head) + comma]);
    if (this.isYaml) return [...this.comments(commentsOf(item.manner)), this.inline(item, head) + comma];
    const [open, close] = isList(item.value) ? "[]" : "{}";
    const inner = itemsOf(item).flatMap((each, index, all) =>
      this.flow(each, index < all.length - 1 ? "," : ""),
    );
    return this.#commented(item, [head + open, ...indented(inner, this.unit), close + comma]);
  }

  /** As an entry of YAML's block style. */
  block(item: Item, head: string = item.key === undefined ? "- " : this.#flowHead(item)): string[] {
    if (this.#isOneLine(item)) {
      const spelling = this.#spelling(item);
      const [first, ...rest] = spelling?.split("\n") ?? [this.inline(item, "")];
      return this.#commented(item, [head + first, ...indented(rest, this.unit)]);
    }
    const inner = itemsOf(item).flatMap((each) => this.block(each));
    const [first = "", ...rest] = inner;
    if (head === "- " && item.manner?.beside === undefined && !first.startsWith("#"))
      return this.#commented(item, [head + first, ...indented(rest, "  ")]);
    return this.#commented(item, [head.trimEnd(), ...indented(inner, this.unit)]);
  }

  #commented({ manner }: Item, [first = "", ...rest]: readonly string[]): string[] {
    const beside = this.comments(manner?.beside === undefined ? [] : [manner.beside]);
    return [...this.comments(manner?.above ?? []), [first, ...beside].join(" "), ...rest];
  }

  #isOneLine(item: Item): boolean {
    const items = itemsOf(item);
    if (items.some(({ manner }) => commentsOf(manner).length > 0)) return false;
    const isShortList = isList(item.value) && JSON.stringify(item.value).length <= 60;
    return items.length === 0 || (item.manner?.isInline ?? isShortList);
  }

  #flowHead({ key }: Item): string {
    return key === undefined ? "" : `${this.#scalar(key)}: `;
  }

  #spelling({ value, manner }: Item): string | undefined {
    return this.keepsSpellings && manner?.spelling?.value === value ? manner.spelling.text : undefined;
  }

  #scalar(value: Json): string {
    return this.isYaml && typeof value === "string" ? yamlText(value) : JSON.stringify(value);
  }
}
