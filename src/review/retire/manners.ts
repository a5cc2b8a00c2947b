import type { Document } from "../../model/content.js";
import { childOf, isList, type Json, type JsonObject, walk } from "../../model/json.js";
import type { Path } from "../../model/path.js";
import { foldName } from "../../model/text.js";
import { type Comment, type Language, wordsOf } from "./text/comments.js";
import type { Draft } from "./text/draft.js";
import { type Outline, outlineOf } from "./text/outline.js";
import { commentsOf, type Manner } from "./text/render.js";
import { markerIn, unwrapped } from "./written-options.js";

// Options that move into the defaults take along their comments, their quotes and their style.

interface Growing extends Manner {
  readonly above: string[];
  beside?: string;
  isInline?: boolean;
  spelling?: Manner["spelling"];
  readonly children: Map<string, Growing>;
}

function blank(): Growing {
  return { above: [], children: new Map() };
}

function mannerAt(root: Growing, path: Path): Growing {
  return path.reduce((parent: Growing, key) => {
    const child = parent.children.get(String(key)) ?? blank();
    parent.children.set(String(key), child);
    return child;
  }, root);
}

interface Spot {
  readonly path: Path;
  readonly line: number;
  readonly column: number;
}

function moves({ path: [part] }: Spot): boolean {
  return part === "options" || part === "imports";
}

/** For each line on which values start, in order, the value that a comment there is about. */
function spotsOf(document: Document): Spot[] {
  const byLine = new Map<number, Spot>();
  const rank = (spot: Spot): number => (moves(spot) ? Math.min(spot.path.length, 2) : 0);
  walk<Json>(document.data, (_, path) => {
    const place = path.length > 0 ? document.locate?.(path) : undefined;
    if (!place) return;
    const spot = { ...place, path: [...path] };
    const earlier = byLine.get(place.line);
    if (!earlier || rank(spot) > rank(earlier)) byLine.set(place.line, spot);
  });
  return [...byLine.values()].sort((a, b) => a.line - b.line);
}

/** Gives a comment to the option or import that it is about, and says whether there is one. */
function attach(comment: Comment, draft: Draft, spots: readonly Spot[], root: Growing): boolean {
  const line = draft.lineOf(comment.start);
  const previous = spots.findLast((spot) => spot.line <= line);
  const next = spots.find((spot) => spot.line > line);
  const isOnLine = previous?.line === line;
  const isTopLevel = (next?.path.length ?? 1) === 1;
  const closesPart = isTopLevel && draft.columnOf(comment.start) >= (next?.column ?? 1);
  const spot = previous && (isOnLine || closesPart || !draft.startsLine(comment.start)) ? previous : next;
  // A comment above the file's first key is about the feature as a whole.
  if (!spot || !moves(spot) || (!previous && isTopLevel)) return false;
  const manner = mannerAt(root, spot.path);
  const words = wordsOf(comment);
  if (isOnLine && words.length === 1 && manner.beside === undefined) manner.beside = words[0];
  else manner.above.push(...words);
  return true;
}

/** A scalar as it is written, if that can stand in another place. */
function spellingOf({ start, end, isTagged }: Outline, { text }: Draft): string | undefined {
  const [first = "", ...rest] = text.slice(start, end).split("\n");
  if (isTagged || first === "") return undefined;
  if (!/^[|>]/.test(first)) return rest.length === 0 ? first : undefined;
  const header = /^[|>]-?(?=\s|$)/.exec(first)?.[0];
  const indent = rest.find((line) => line.trim())?.search(/[^ ]/);
  return header && indent ? [header, ...rest.map((line) => line.slice(indent))].join("\n") : undefined;
}

function noteStyle(
  node: Outline,
  value: Json | undefined,
  manner: Growing,
  draft: Draft,
  spells: boolean,
): void {
  if (value === undefined || node.kind === "alias") return;
  if (node.kind === "scalar") {
    const text = spells ? spellingOf(node, draft) : undefined;
    if (text !== undefined) manner.spelling = { value, text };
    return;
  }
  manner.isInline = node.isFlow && draft.lineStart(node.end) <= node.start;
  for (const [index, { key, value: child }] of node.entries.entries())
    noteStyle(child, childOf(value, key ?? index), mannerAt(manner, [key ?? index]), draft, spells);
}

function joined(outer: Manner, inner: Manner = blank()): Manner {
  const above = [...outer.above, ...commentsOf({ ...inner, children: new Map() })];
  return { ...inner, above, beside: outer.beside };
}

/** The manner of the value `from`, laid out for the value `to` that it has become part of. */
function carried(
  manner: Manner,
  from: Json | undefined,
  to: Json | undefined,
  appends: boolean = false,
): Manner {
  const [was, is] = [markerIn(from), markerIn(to)];
  if (was && was !== is)
    return carried(joined(manner, manner.children.get(was)), unwrapped(from), to, was === "$append");
  if (is && was !== is) {
    const inner = carried({ ...manner, above: [], beside: undefined }, from, unwrapped(to));
    return { ...manner, children: new Map([[is, inner]]) };
  }
  const shift = appends && isList(from) && isList(to) ? to.length - from.length : 0;
  const above = [...manner.above];
  const children = new Map<string, Manner>();
  for (const [key, child] of manner.children) {
    const place = shift > 0 ? String(Number(key) + shift) : key;
    const target = childOf(to, place);
    // The comments on a key that is deleted go to the object that had the key.
    if (target === undefined) above.push(...commentsOf(child));
    else children.set(place, carried(child, childOf(from, key), target, key === "$append"));
  }
  return { ...manner, above, children };
}

export interface Move {
  /** For the data of the defaults. */
  readonly manner: Manner;
  /** The comments that are about something else than the options and imports. */
  readonly rest: readonly Comment[];
}

/** How a feature's file, whose text is in `draft`, writes what will be part of `defaults`. */
export function moveOf(feature: Document, draft: Draft, defaults: JsonObject, language: Language): Move {
  const own = blank();
  const spots = spotsOf(feature);
  const rest = draft.comments.filter((comment) => !attach(comment, draft, spots, own));
  const outline = draft.language === "yaml" || draft.language === "json" ? outlineOf(draft) : undefined;
  if (outline) noteStyle(outline, feature.data, own, draft, language === draft.language);

  const imports = mannerAt(own, ["imports"]);
  const names = (isList(defaults.imports) ? defaults.imports : []).map((name) => foldName(name as string));
  const items = new Map<string, Manner>();
  for (const [index, manner] of imports.children) {
    const place = String(names.indexOf(foldName(childOf(feature.data.imports, index) as string)));
    const earlier = items.get(place);
    items.set(place, earlier ? joined(earlier, manner) : manner);
  }
  const parts = new Map([
    ["imports", { ...imports, children: items }],
    ["options", carried(mannerAt(own, ["options"]), feature.data.options, defaults.options)],
  ] as [string, Manner][]);
  const isLost = [...parts].some(([key, part]) => defaults[key] === undefined && commentsOf(part).length > 0);
  return { manner: { above: [], children: parts }, rest: isLost ? draft.comments : rest };
}
