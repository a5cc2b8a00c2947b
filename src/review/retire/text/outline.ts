import type { ValueNode } from "@humanwhocodes/momoa";
import type { ParsedNode } from "yaml";
import * as engines from "../../../load/engines.cjs";
import { composeYaml } from "../../../load/syntax/yaml-document.js";
import type { Json } from "../../../model/json.js";
import type { Draft } from "./draft.js";

/** Where a value and its parts are written, in the same terms for YAML and JSON. */
export interface Outline {
  readonly kind: "map" | "list" | "scalar" | "alias";
  readonly start: number;
  readonly end: number;
  /** It is written in braces or brackets, as all of JSON is. */
  readonly isFlow?: boolean;
  readonly entries: readonly Entry[];
  /** The anchor that it defines or, for an alias, refers to. */
  readonly anchor?: string;
  readonly isTagged?: boolean;
  /** The value of a YAML scalar. */
  readonly scalar?: Json;
}

/** A key with its value, or an item of a list. */
export interface Entry {
  readonly key?: string;
  /** It is YAML's `<<`. */
  readonly isMerge?: boolean;
  readonly start: number;
  /** Just past the colon or the dash, if there is one. */
  readonly headEnd: number;
  readonly value: Outline;
}

function fromJson(node: ValueNode, draft: Draft): Outline {
  const range = { start: node.loc.start.offset, end: node.loc.end.offset };
  if (node.type === "Object") {
    const entries = node.members.map(({ name, value }) => ({
      key: name.type === "String" ? name.value : name.name,
      start: name.loc.start.offset,
      headEnd: draft.nextToken(name.loc.end.offset) + 1,
      value: fromJson(value, draft),
    }));
    return { kind: "map", ...range, isFlow: true, entries };
  }
  if (node.type !== "Array") return { kind: "scalar", ...range, entries: [] };
  const items = node.elements.map(({ value }) => fromJson(value, draft));
  const entries = items.map((value) => ({ start: value.start, headEnd: value.start, value }));
  return { kind: "list", ...range, isFlow: true, entries };
}

/** `emptyAt` is the place of a value that is left out. */
function fromYaml(node: ParsedNode | null, emptyAt: number, draft: Draft): Outline {
  const { isAlias, isMap, isScalar } = engines.yaml();
  const { text } = draft;
  if (!node || (node.range[0] === node.range[1] && !node.anchor && !node.tag))
    return { kind: "scalar", start: emptyAt, end: emptyAt, scalar: null, entries: [] };
  const [start, end] = node.range;
  if (isAlias(node)) return { kind: "alias", start, end, anchor: node.source, entries: [] };
  const common = { start, anchor: node.anchor, isTagged: node.tag !== undefined };
  if (isScalar(node)) {
    const lastLineEnd = text[end - 1] === "\n" ? end - 1 : end;
    return { kind: "scalar", ...common, end: lastLineEnd, scalar: node.value as Json, entries: [] };
  }

  const isFlow = Boolean(node.flow);
  // In `[a: 1]` the mapping has no braces of its own.
  let next = isFlow && /[[{]/.test(text[start] as string) ? start + 1 : start;
  const entryOf = (
    head: (start: number) => Omit<Entry, "start" | "value">,
    child: ParsedNode | null,
  ): Entry => {
    const at = draft.nextToken(next);
    const parts = head(at);
    const value = fromYaml(child, parts.headEnd, draft);
    const after = draft.nextToken(value.end);
    next = isFlow && text[after] === "," ? after + 1 : value.end;
    return { ...parts, start: at, value };
  };
  const entries = isMap(node)
    ? node.items.map(({ key, value }) =>
        entryOf((at) => {
          const keyEnd = key?.range[1] ?? at;
          const colon = draft.nextToken(keyEnd);
          return {
            key: isScalar(key) ? key.source : undefined,
            isMerge: isScalar(key) && key.type === "PLAIN" && key.source === "<<",
            headEnd: text[colon] === ":" ? colon + 1 : keyEnd,
          };
        }, value),
      )
    : node.items.map((item) => entryOf((at) => ({ headEnd: isFlow ? at : at + 1 }), item));
  return { kind: isMap(node) ? "map" : "list", ...common, end: isFlow ? end : next, isFlow, entries };
}

/** The outline of a YAML or JSON text that has loaded, or `undefined` if the text holds no value. */
export function outlineOf(draft: Draft): Outline | undefined {
  const { text, language } = draft;
  if (draft.nextToken(0) === text.length) return undefined;
  if (language !== "yaml")
    return fromJson(
      engines.json().parse(`${text}\n`, { mode: "jsonc", allowTrailingCommas: true }).body,
      draft,
    );
  const { contents } = composeYaml(text);
  return contents ? fromYaml(contents, 0, draft) : undefined;
}
