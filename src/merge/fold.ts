import { deepmergeFastUnsafeCustom } from "deepmerge-ts";
import { OptifoldError } from "../model/error.js";
import { isList, isRecord, kindOf } from "../model/json.js";
import {
  Append,
  Delete,
  type Layer,
  Marker,
  type Node,
  type NodeRecord,
  problemIn,
  writtenOf,
} from "../model/layer.js";
import { formatPath } from "../model/path.js";
import { recordOf, runsOf } from "./runs.js";

// The "unsafe" form has no guard against cycles, depth or __proto__; every value has passed `adopt`.
const merge = deepmergeFastUnsafeCustom({
  // The values come as one argument, since there may be more layers than a call can have arguments.
  filterValues: ([values]) => lastRun(values as readonly Node[]),
  mergeRecords: (values) => mergeRecords(values as readonly NodeRecord[]),
  mergeArrays: false,
  mergeOthers: (values) => mergeOthers(values as readonly Node[]),
}) as (values: readonly Node[]) => Node | undefined;

/**
 * Folds the values that successive layers hold at one path. No marker is left in the result, and whatever
 * only one layer holds is shared with that layer. `undefined` means that there is no value.
 */
export function fold(values: readonly Node[]): Node | undefined {
  return merge(values);
}

/** The values that layers hold at one key, lowest first. */
export function valuesAt(layers: readonly Layer[], key: string): Node[] {
  const values: Node[] = [];
  for (const { options } of layers) if (Object.hasOwn(options, key)) values.push(options[key] as Node);
  return values;
}

/** The fold of one key, before anything in it is resolved. */
export function foldKey(layers: readonly Layer[], key: string): Node | undefined {
  return fold(valuesAt(layers, key));
}

/** Left alone, deepmerge-ts keeps only the last of several values of mixed kinds, which isn't a fold. */
function lastRun(values: readonly Node[]): readonly Node[] {
  if (values.every(isRecord)) return values;
  let run: readonly Node[] = [];
  for (const { start, end } of runsOf(values)) {
    const next = values.slice(start, end).map((value) => recordOf(value) ?? value);
    // A run that is replaced is still folded, since a bad $append in it is an error all the same.
    const below = run.length > 0 ? fold(run) : undefined;
    if (next[0] instanceof Append && below !== undefined) throw cannotAppend(next[0], below);
    run = next;
  }
  return run;
}

/** The values at one key that are still to be folded. It holds that key's place in the result meanwhile. */
class Pile {
  constructor(
    readonly key: string,
    readonly values: Node[],
  ) {}
}

function mergeRecords(records: readonly NodeRecord[]): NodeRecord {
  // A finished base is copied whole, so the work is in line with the patches and not with the defaults.
  const base = Object.isFrozen(records[0]) ? records[0] : undefined;
  const result: Record<string, Node | Pile> = Object.assign({}, base);
  const piles: Pile[] = [];
  let finished = true;
  for (let index = base ? 1 : 0; index < records.length; index++) {
    const record = records[index] as NodeRecord;
    finished &&= Object.isFrozen(record);
    for (const key of Object.keys(record)) {
      const value = record[key] as Node;
      const below = result[key];
      // A scalar over a scalar, or over nothing, is most of any patch and needs no fold.
      if (typeof value !== "object" && typeof below !== "object") result[key] = value;
      else if (below instanceof Pile) below.values.push(value);
      else {
        const pile = new Pile(key, Object.hasOwn(result, key) ? [below as Node, value] : [value]);
        result[key] = pile;
        piles.push(pile);
      }
    }
  }
  for (const { key, values } of piles) {
    const value = fold(values);
    if (value === undefined) delete result[key];
    else result[key] = value;
  }
  return (finished ? Object.freeze(result) : result) as NodeRecord;
}

function mergeOthers(run: readonly Node[]): Node | undefined {
  const last = run[run.length - 1] as Node;
  if (last instanceof Marker) {
    if (last instanceof Delete) return undefined;
    return run.flatMap((value) => (isList(value) ? value : (value as Append).items));
  }
  return isRecord(last) && !Object.isFrozen(last) ? mergeRecords([last]) : last;
}

function cannotAppend({ site }: Append, below: Node): OptifoldError {
  const message = `Can't $append to ${formatPath(site.path)}: the value below it is ${kindOf(writtenOf(below))}.`;
  const hint = "Write a plain array here, or make the value below an array.";
  return new OptifoldError("INVALID_OPTIONS", [problemIn(site, message, hint, site.path)]);
}
