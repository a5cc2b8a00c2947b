import { childOf, isList, isRecord, type Json, type JsonObject, sameJson } from "../../../model/json.js";
import { Anchors, suppliedBy } from "./anchors.js";
import { editBlock, editFlow, type Turnover } from "./collections.js";
import { type Draft, indented } from "./draft.js";
import { type Entry, type Outline, outlineOf } from "./outline.js";
import { commentsOf, type Item, itemsOf, type Manner, Renderer } from "./render.js";

/** One level of indentation, as the file's first nested entry has it. */
function unitOf(draft: Draft, root: Outline | undefined): string {
  const isYaml = draft.language === "yaml";
  const parents = isYaml ? (root?.entries.map(({ value }) => value) ?? []) : root ? [root] : [];
  const units = parents.flatMap(({ entries: [first] }) =>
    first && draft.startsLine(first.start) ? [draft.indentAt(first.start)] : [],
  );
  const outer = root ? draft.indentAt(root.start).length : 0;
  return units.map((indent) => indent.slice(outer)).find(Boolean) ?? "  ";
}

/** Which of the old entries becomes which item, and what else changes. */
interface Match extends Turnover {
  readonly kept: ReadonlyMap<Entry, Item>;
  /** The items that a `<<` goes on supplying. */
  readonly inherited?: readonly Item[];
}

function matchList({ entries }: Outline, old: readonly Json[], items: readonly Item[]): Match {
  let kept = new Map<Entry, Item>();
  for (const [index, entry] of items.length < entries.length ? entries.entries() : []) {
    const item = items[kept.size];
    if (item && sameJson(old[index], item.value)) kept.set(entry, item);
  }
  // Unless the list only loses items, they are matched by their places.
  if (kept.size < items.length)
    kept = new Map(entries.slice(0, items.length).map((entry, index) => [entry, items[index] as Item]));
  const removed = new Set(entries.filter((entry) => !kept.has(entry)));
  return { kept, removed, before: new Map(), atEnd: items.slice(entries.length) };
}

/** Walks a file's outline beside the data that the file should hold, and changes only what differs. */
class Rewriter {
  readonly #anchors = new Anchors();

  constructor(
    readonly draft: Draft,
    readonly renderer: Renderer,
  ) {}

  root(node: Outline | undefined, old: JsonObject, item: Item): void {
    const { draft, renderer } = this;
    if (node && this.#mend(node, old, item)) return;
    const items = itemsOf(item);
    const isBlock =
      renderer.isYaml && items.length > 0 && !/^---[^\n]*$/.test(draft.text.slice(0, node?.start));
    const text = (isBlock ? items.flatMap((each) => renderer.block(each)) : renderer.flow(item, "")).join(
      "\n",
    );
    if (node) {
      if (node.entries.length > 0) draft.strandComments(node.start, node.end);
      draft.insertAbove(node.start, draft.commentsBetween(node.start, node.end));
      draft.replace(node.start, node.end, text);
    } else {
      const { length } = draft.text;
      draft.replace(length, length, `${/[^\n]$/.test(draft.text) ? "\n" : ""}${text}\n`);
    }
  }

  /** Makes a node hold an item's value. It gives `false`, and changes nothing, if the node must be written anew. */
  #mend(node: Outline, old: Json | undefined, item: Item): boolean {
    const { value, manner } = item;
    const match =
      node.kind === "map" && isRecord(value)
        ? this.#matchMap(node, item)
        : node.kind === "list" && isList(value)
          ? matchList(node, isList(old) ? old : [], itemsOf(item))
          : undefined;
    if (match && match.kept.size > 0) this.#mendEntries(node, old, match);
    else if (node.entries.length > 0) return false;
    else if (!sameJson(node.kind === "alias" ? this.#anchors.valueOf(node, old) : old, value)) return false;
    else this.draft.insertAbove(node.start, this.renderer.comments(commentsOf(withoutOwnComments(manner))));
    this.#anchors.keep(node, value);
    return true;
  }

  #matchMap({ entries }: Outline, item: Item): Match {
    const items = new Map(itemsOf(item).map((each) => [each.key, each]));
    const kept = new Map<Entry, Item>();
    const supplied: Record<string, Json> = {};
    for (const entry of entries) {
      const sources = entry.isMerge ? this.#anchors.evaluate(entry.value) : undefined;
      const merged = suppliedBy(sources);
      const own = entry.isMerge ? undefined : items.get(entry.key);
      if (own) kept.set(entry, own);
      // No key can take back what `<<` supplies, so a `<<` that supplies too much has to go.
      else if (merged && Object.keys(merged).every((key) => items.has(key))) {
        kept.set(entry, { value: sources as Json });
        Object.assign(supplied, { ...merged, ...supplied });
      }
    }
    const entryOf = new Map([...kept].map(([entry, each]) => [each, entry]));
    const before = new Map<Entry, Item[]>();
    const inherited: Item[] = [];
    let added: Item[] = [];
    for (const each of items.values()) {
      const entry = entryOf.get(each);
      if (entry) {
        before.set(entry, added);
        added = [];
      } else if (sameJson(childOf<Json>(supplied, each.key as string), each.value)) inherited.push(each);
      else added.push(each);
    }
    const removed = new Set(entries.filter((entry) => !kept.has(entry)));
    return { kept, removed, before, atEnd: added, inherited };
  }

  #mendEntries(node: Outline, old: Json | undefined, match: Match): void {
    const { draft, renderer } = this;
    for (const [index, entry] of node.entries.entries()) {
      const item = match.kept.get(entry);
      if (!item) {
        this.#anchors.forget(entry.value);
        draft.strandComments(entry.start, entry.value.end);
      } else {
        const was = entry.isMerge ? item.value : childOf(old, item.key ?? index);
        const isMended = this.#mend(entry.value, was, item);
        if (!isMended && !sameJson(was, item.value)) draft.strandComments(entry.start, entry.value.end);
        this.#comment(entry, item.manner, isMended || this.#replace(entry, node, item) === 1);
      }
    }
    const ofInherited = (match.inherited ?? []).flatMap(({ manner }) => commentsOf(manner));
    draft.insertAbove(node.start, renderer.comments(ofInherited));
    (node.isFlow ? editFlow : editBlock)(draft, renderer, node, match);
  }

  /** Writes an entry's value anew, and gives the number of lines that it now has. */
  #replace({ start, headEnd, value }: Entry, parent: Outline, wanted: Item): number {
    const { draft, renderer } = this;
    this.#anchors.forget(value);
    const item = { ...wanted, manner: withoutOwnComments(wanted.manner) };
    let head = draft.text.slice(start, headEnd);
    if (parent.kind === "map" && !head.endsWith(":")) head += ":";
    const gap = draft.text.slice(headEnd, value.start);
    if (head !== "") head += (renderer.isYaml ? /^ +$/ : /^[ \t]*$/).test(gap) ? gap : " ";
    let lines: string[];
    if (!parent.isFlow) lines = renderer.block(item, head);
    else if (draft.startsLine(start) && !renderer.isYaml) lines = renderer.flow(item, "", head);
    else {
      lines = [renderer.inline(item, head)];
      draft.insertAbove(start, renderer.comments(commentsOf(item.manner)));
    }
    // A comment at the end of the line would become part of a block scalar.
    const end = parent.isFlow || lines.length === 1 ? value.end : draft.lineEnd(value.end);
    draft.insertAbove(start, draft.commentsBetween(headEnd, end));
    const indent = parent.isFlow ? draft.indentAt(start) : " ".repeat(draft.columnOf(start));
    draft.replace(start, end, indented(lines, indent).join("\n").slice(indent.length));
    return lines.length;
  }

  /** Brings a value's own comments to an entry that is already in the file. */
  #comment({ start, value }: Entry, manner: Manner | undefined, mayGoBeside: boolean): void {
    const { draft, renderer } = this;
    if (!manner) return;
    draft.insertAbove(start, renderer.comments(manner.above));
    if (manner.beside === undefined) return;
    const comment = renderer.comments([manner.beside]);
    const end = draft.lineEnd(start);
    const hasRoom =
      draft.startsLine(start) && value.end <= end && /^,?$/.test(draft.text.slice(value.end, end));
    if (mayGoBeside && hasRoom) draft.replace(end, end, ` ${comment}`, "comment");
    else draft.insertAbove(start, comment);
  }
}

function withoutOwnComments(manner: Manner | undefined): Manner | undefined {
  return manner && { ...manner, above: [], beside: undefined };
}

/** Adds to a draft the changes that turn its data, `old`, into the value of an item. */
export function rewrite(draft: Draft, old: JsonObject, wanted: Item, keepsSpellings: boolean): void {
  const root = outlineOf(draft);
  const renderer = new Renderer(draft.language === "yaml", unitOf(draft, root), keepsSpellings);
  new Rewriter(draft, renderer).root(root, old, wanted);
}
