import type { Catalog } from "../../catalog/model.js";
import { fold } from "../../merge/fold.js";
import { recordOf } from "../../merge/runs.js";
import { Findings, type Problem } from "../../model/error.js";
import { childOf, isRecord, kindOf } from "../../model/json.js";
import {
  Append,
  CONFIGURABLE_LIST,
  Delete,
  type Layer,
  LIQUID_STRING,
  type Node,
  type NodeRecord,
  problemIn,
  Replace,
  SLOT_STRING,
  writtenOf,
} from "../../model/layer.js";
import { formatPath, type Path } from "../../model/path.js";
import { nearest, quote } from "../../model/text.js";
import { Interpolated } from "../../resolve/placeholder-syntax.js";

/** The kind that a template resolves to, if this is one. */
function templateKind(node: Node, { configurableValues }: Catalog): string | undefined {
  const type = recordOf(node)?.$type;
  if (type === SLOT_STRING || (configurableValues && type === LIQUID_STRING)) return kindOf("");
  return configurableValues && type === CONFIGURABLE_LIST ? kindOf([]) : undefined;
}

/** `undefined` for a value that goes with any kind. */
function resolvedKind(node: Node, catalog: Catalog): string | undefined {
  const isOnePlaceholder =
    node instanceof Interpolated && node.parts.length === 1 && typeof node.parts[0] === "object";
  if (node === null || node instanceof Delete || isOnePlaceholder) return undefined;
  return node instanceof Append ? kindOf([]) : (templateKind(node, catalog) ?? kindOf(writtenOf(node)));
}

/** Short keys, and keys that are numbered, are often near each other on purpose. */
function nearMiss(key: string, known: readonly string[]): string | undefined {
  const stem = (text: string): string => text.replace(/\d+/g, "");
  return nearest(
    key,
    known.filter((each) => stem(each) !== stem(key)),
    key.length < 4 ? 0 : key.length < 6 ? 1 : 2,
  );
}

/** Warns of options whose kind differs from the defaults', or whose key is a near miss of one there. */
export function strayOptions(catalog: Catalog): Problem[] {
  const warnings: Problem[] = [];
  const compare = (layer: Layer, record: NodeRecord, defaults: NodeRecord, at: Path): void => {
    for (const [key, node] of Object.entries(record)) {
      const path = [...at, key];
      const warn = (message: string, hint: string): unknown =>
        warnings.push(problemIn({ layer, path }, `${formatPath(path)} ${message}.`, hint));
      const usual = childOf<Node>(defaults, key);
      if (usual === undefined) {
        const meant = nearMiss(
          key,
          Object.keys(defaults).filter((each) => !Object.hasOwn(record, each)),
        );
        if (meant) warn("is not in the defaults", `Did you mean ${quote(meant)}?`);
        continue;
      }
      const isPartial =
        isRecord(node) && node.$type === undefined && templateKind(usual, catalog) !== undefined;
      const [mine, theirs] = [resolvedKind(node, catalog), resolvedKind(usual, catalog)];
      const inner = recordOf(node);
      if (mine && theirs && mine !== theirs && !isPartial) {
        warn(
          `is ${mine} here, but ${theirs} in the defaults`,
          "Give it the same type, unless the code expects both.",
        );
      } else if (inner && isRecord(usual) && !templateKind(usual, catalog)) {
        compare(layer, inner, usual, node instanceof Replace ? [...path, "$replace"] : path);
      }
    }
  };
  const foldOf = (layers: readonly Layer[]): NodeRecord =>
    (new Findings().attempt(() => fold([{}, ...layers.map(({ options }) => options)])) ?? {}) as NodeRecord;

  const environments = [...catalog.defaultsFiles, ...catalog.otherDefaults].filter(({ name }) =>
    name.includes("."),
  );
  const common = foldOf(
    catalog.defaults.filter((layer) => !environments.some((each) => each.layer === layer)),
  );
  for (const { layer } of environments) compare(layer, layer.options, common, []);
  const defaults = foldOf(catalog.defaults);
  for (const { layer } of catalog.features) compare(layer, layer.options, defaults, []);
  return warnings;
}
