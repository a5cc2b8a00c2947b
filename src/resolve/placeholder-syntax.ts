import { failure } from "../model/error.js";
import { Leaf, type Site } from "../model/layer.js";
import { LIMITS, pastLimit } from "../model/limits.js";
import { quote } from "../model/text.js";

export type Parts = readonly (string | Placeholder)[];

export interface Placeholder {
  /** With its `${` and `}`. */
  readonly written: string;
  readonly alternatives: readonly Alternative[];
}

export interface Alternative {
  /** `any` is a name without a prefix. A `literal` has no name, only its `fallback`. */
  readonly from: "any" | "property" | "env" | "file" | "literal";
  readonly name: string;
  readonly fallback?: Parts;
  readonly pipes: readonly PipeCall[];
}

export interface PipeCall {
  readonly name: string;
  readonly argument?: string;
}

/** A string from a trusted layer that holds placeholders or their escapes, parsed once at load. */
export class Interpolated extends Leaf {
  constructor(
    written: string,
    readonly site: Site,
    readonly parts: Parts,
  ) {
    super(written);
  }
}

/** Each placeholder in these parts, and in their defaults. */
export function placeholdersIn(parts: Parts): Placeholder[] {
  return parts.flatMap((part) =>
    typeof part === "string"
      ? []
      : [part, ...part.alternatives.flatMap(({ fallback }) => placeholdersIn(fallback ?? []))],
  );
}

/** The option path that an alternative may name. */
export function optionPathOf({ from, name }: Alternative): string[] | undefined {
  return from === "any" || from === "property" ? name.split(":") : undefined;
}

/** Whether an alternative may take its value from the environment, a resolver or a file. */
export function looksOutside({ from }: Alternative): boolean {
  return from !== "property" && from !== "literal";
}

/** The placeholder that is the whole of a string, if there is one. */
export function solePlaceholder([first, second]: Parts): Placeholder | undefined {
  return typeof first === "object" && second === undefined ? first : undefined;
}

const ESCAPE_HINT = "For the text itself, write $${ in place of ${.";

/** Where each `{` is closed. Found in one pass, so that many unclosed ones cost no more than one. */
function closers(text: string): Map<number, number> {
  const closed = new Map<number, number>();
  const open: number[] = [];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === "{") open.push(at);
    else if (text[at] === "}" && open.length > 0) {
      const from = open.pop() as number;
      if (text[from - 1] === "$") closed.set(from, at);
    }
  }
  return closed;
}

/** Splits at a separator, except inside braces. */
function split(text: string, separator: string): string[] {
  const pieces: string[] = [];
  let from = 0;
  for (let at = 0, depth = 0; at < text.length; at++) {
    if (text[at] === "{") depth++;
    else if (text[at] === "}") depth--;
    else if (depth === 0 && at >= from && text.startsWith(separator, at)) {
      pieces.push(text.slice(from, at));
      from = at + separator.length;
    }
  }
  return [...pieces, text.slice(from)];
}

export function parseParts(text: string, depth: number = 1): Parts {
  if (!text.includes("${")) return [text];
  const closed = closers(text);
  const parts: (string | Placeholder)[] = [];
  let literal = "";
  let from = 0;
  for (let at = text.indexOf("${"); at >= 0; at = text.indexOf("${", Math.max(from, at + 2))) {
    const end = closed.get(at + 1);
    if (at > from && text[at - 1] === "$") {
      literal += text.slice(from, at - 1);
      from = at;
      // In ${{price}} the braces belong to a slot.
    } else if (end !== undefined && text[at + 2] !== "{") {
      literal += text.slice(from, at);
      if (literal) parts.push(literal);
      parts.push(parsePlaceholder(text.slice(at, end + 1), depth));
      literal = "";
      from = end + 1;
    }
  }
  literal += text.slice(from);
  return literal ? [...parts, literal] : parts;
}

function parsePlaceholder(written: string, depth: number): Placeholder {
  if (depth > LIMITS.nesting) throw failure("LIMIT", pastLimit("A placeholder", "nesting"));
  const alternatives: Alternative[] = [];
  const pieces = split(written.slice(2, -1), "||");
  for (const piece of pieces) {
    const [term = "", ...calls] = split(piece, "|");
    const pipes = calls.map(parsePipe);
    const first = alternatives[0];
    if (first && isBareWord(term.trim())) {
      const fallback = parseParts(term.trim(), depth + 1);
      alternatives.push({
        from: "literal",
        name: "",
        fallback,
        pipes: calls.length > 0 ? pipes : first.pipes,
      });
    } else {
      // Spaces around a bar are layout. Elsewhere in a default they are text.
      const reference = parseReference(calls.length > 0 || pieces.length > 1 ? term.trim() : term, depth);
      if (reference.name === "" || reference.name.includes("${")) {
        const fault = reference.name ? "has a placeholder in its name" : "has no name";
        throw failure("TEMPLATE", `The placeholder ${quote(written)} ${fault}.`, ESCAPE_HINT);
      }
      alternatives.push({ ...reference, pipes });
    }
  }
  return { written, alternatives };
}

/** A colon makes a reference, unless it is that of a URL or lies in a nested placeholder. */
function isBareWord(term: string): boolean {
  return split(term, ":").length === 1 || /^(?!file:)[a-z][a-z0-9+.-]*:\/\//i.test(term);
}

function parseReference(term: string, depth: number): Omit<Alternative, "pipes"> {
  const mark = term.indexOf("?");
  const target = (mark < 0 ? term : term.slice(0, mark)).trim();
  const fallback = mark < 0 ? undefined : parseParts(term.slice(mark + 1), depth + 1);
  const prefix = /^(property|env|file):/.exec(target)?.[1] as "property" | "env" | "file" | undefined;
  return { from: prefix ?? "any", name: prefix ? target.slice(prefix.length + 1) : target, fallback };
}

function parsePipe(call: string): PipeCall {
  const colon = call.indexOf(":");
  if (colon < 0) return { name: call.trim() };
  return { name: call.slice(0, colon).trim(), argument: call.slice(colon + 1).trim() };
}
