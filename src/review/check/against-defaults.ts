import type { Catalog } from "../../catalog/catalog.js";
import { fold } from "../../merge/fold.js";
import { recordOf } from "../../merge/runs.js";
import { environmentOf } from "../../model/content.js";
import { Findings, type Problem } from "../../model/error.js";
import { childOf, isRecord, kindOf } from "../../model/json.js";
import {
  Append,
  CONFIGURABLE_LIST,
  Delete,
  type Layer,
  type Node,
  type NodeRecord,
  problemIn,
  Replace,
  type Site,
  withoutReplace,
  writtenOf,
} from "../../model/layer.js";
import { formatPath } from "../../model/path.js";
import { quote } from "../../model/text.js";
import { Interpolated, solePlaceholder } from "../../resolve/placeholder-syntax.js";
import { templateType } from "../template-type.js";
import { KnownKeys } from "./near-miss.js";
import type { Template } from "./templates.js";

/** The `$type` of the template that a value is, or is a part of. */
type TypeOf = (node: Node) => string | undefined;

/** `undefined` for a value that goes with any kind. */
function resolvedKind(node: Node, type: string | undefined): string | undefined {
  if (type) return kindOf(type === CONFIGURABLE_LIST ? [] : "");
  if (node instanceof Append) return kindOf([]);
  const isOnePlaceholder = node instanceof Interpolated && solePlaceholder(node.parts) !== undefined;
  return node === null || node instanceof Delete || isOnePlaceholder ? undefined : kindOf(writtenOf(node));
}

function warningAt(site: Site, fault: string, hint: string): Problem {
  return problemIn(site, `${formatPath(withoutReplace(site.path))} ${fault}.`, hint);
}

const knownKeys = new WeakMap<NodeRecord, KnownKeys>();

function keysOf(defaults: NodeRecord): KnownKeys {
  const keys = knownKeys.get(defaults) ?? new KnownKeys(Object.keys(defaults));
  knownKeys.set(defaults, keys);
  return keys;
}

function compareRecords(record: NodeRecord, defaults: NodeRecord, at: Site, typeOf: TypeOf): Problem[] {
  return Object.entries(record).flatMap(([key, node]) => {
    const site = { layer: at.layer, path: [...at.path, key] };
    const usual = childOf<Node>(defaults, key);
    if (usual !== undefined) return compareValues(node, usual, site, typeOf);
    // Whoever sets both keys knows that they are two.
    const meant = keysOf(defaults).nearMiss(key, (other) => Object.hasOwn(record, other));
    return meant ? [warningAt(site, "is not in the defaults", `Did you mean ${quote(meant)}?`)] : [];
  });
}

function compareValues(node: Node, usual: Node, site: Site, typeOf: TypeOf): Problem[] {
  const [type, usualType] = [typeOf(node), typeOf(usual)];
  const record = recordOf(node);
  // An unmarked object may adjust another feature's template, but it also merges with a plain object.
  if (record && isRecord(usual) && !usualType && (!type || record.$type === undefined)) {
    const inner = node instanceof Replace ? { ...site, path: [...site.path, "$replace"] } : site;
    return compareRecords(record, usual, inner, typeOf);
  }
  const [kind, usualKind] = [resolvedKind(node, type), resolvedKind(usual, usualType)];
  if (!kind || !usualKind || kind === usualKind) return [];
  const hint = "Give it the same type, unless the code expects both.";
  return [warningAt(site, `is ${kind} here, but ${usualKind} in the defaults`, hint)];
}

/** A fold that fails is reported as an error, and leaves nothing to compare with. */
function foldOf(layers: readonly Layer[]): NodeRecord {
  const folded = new Findings().attempt(() => fold([{}, ...layers.map(({ options }) => options)]));
  return recordOf(folded) ?? {};
}

/** Warns of options whose kind differs from the defaults', or whose key is a near miss of one there. */
export function strayOptions(catalog: Catalog, templates: readonly Template[]): Problem[] {
  const types = new Map<Node, string>(
    templates.flatMap(({ type, parts }) => parts.map(({ record }) => [record, type])),
  );
  const typeOf: TypeOf = (node) => templateType(node, catalog) ?? types.get(node);
  const compare = (layers: readonly Layer[], defaults: NodeRecord): Problem[] =>
    layers.flatMap((layer) => compareRecords(layer.options, defaults, { layer, path: [] }, typeOf));

  const environments = [...catalog.defaultsFiles, ...catalog.otherDefaults]
    .filter(environmentOf)
    .map(({ layer }) => layer);
  const common = catalog.defaults.filter((layer) => !environments.includes(layer));
  // What only another environment defines is still a key that a feature may set.
  const anywhere = [...catalog.otherDefaults.map(({ layer }) => layer), ...catalog.defaults];
  return [
    ...compare(environments, foldOf(common)),
    ...compare(
      catalog.features.map(({ layer }) => layer),
      foldOf(anywhere),
    ),
  ];
}
