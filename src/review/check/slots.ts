import { withoutReplace } from "../../catalog/liquid-sources.js";
import type { Catalog } from "../../catalog/model.js";
import { recordOf } from "../../merge/runs.js";
import type { Problem } from "../../model/error.js";
import { childOf, isRecord, type Json, type JsonObject, valueAt, walk } from "../../model/json.js";
import { type Layer, type Node, problemIn, type Site, SLOT_STRING } from "../../model/layer.js";
import { formatPath, type Path, pathId } from "../../model/path.js";
import { didYouMean, quote } from "../../model/text.js";
import type { SlotObserver } from "../../resolve/scope.js";
import { SLOT_STRING_KEYS } from "../../resolve/slot-string.js";
import { delimitersOf, SlotFiller } from "../../resolve/slots.js";

/** What one layer holds where some layer has a slot string. */
interface Part extends Site {
  readonly written: JsonObject;
}

function isMarked(layer: Layer, path: Path): boolean {
  let node: Node | undefined = layer.options;
  for (const key of withoutReplace(path)) node = childOf<Node | undefined>(recordOf(node) ?? node, key);
  return recordOf(node)?.$type === SLOT_STRING;
}

/** The parts of each slot string, across all layers, as any two features may be selected together. */
function partsByPath({ defaultsFiles, otherDefaults, features }: Catalog): Map<string, Part[]> {
  const candidates = new Map<string, Part[]>();
  const marked = new Set<string>();
  for (const { layer } of [...defaultsFiles, ...otherDefaults, ...features]) {
    walk<Json>(layer.written, (written, path) => {
      if (!isRecord(written) || !SLOT_STRING_KEYS.some((key) => key in written)) return;
      const id = pathId(withoutReplace(path));
      if (!candidates.has(id)) candidates.set(id, []);
      candidates.get(id)?.push({ layer, path: [...path], written });
      if (isMarked(layer, path)) marked.add(id);
    });
  }
  return new Map([...candidates].filter(([id]) => marked.has(id)));
}

function valuesOf({ written }: Part): JsonObject {
  const values = valueAt<Json | undefined>(written, ["values", "$replace"]) ?? written.values;
  return isRecord(values) && !("$delete" in values) ? values : {};
}

/** Each slot that the parts' texts hold, with the first place that holds it. */
function slotsIn(parts: readonly Part[]): { sites: Map<string, Site>; hasBuiltNames: boolean } {
  const textOf = (value: Json | undefined): string | undefined =>
    typeof value === "string" && value ? value : undefined;
  const first = (key: string): string | undefined =>
    parts.map(({ written }) => textOf(written[key])).find(Boolean);
  const [start, end] = [first("startDelimiter"), first("endDelimiter")];
  const usual = delimitersOf(first("template") ?? "", start, end);
  const sites = new Map<string, Site>();
  let hasBuiltNames = false;
  for (const part of parts) {
    const { template, startDelimiter, endDelimiter } = part.written;
    const delimiters = delimitersOf(
      textOf(template) ?? `${usual.start}slot${usual.end}`,
      textOf(startDelimiter) ?? start,
      textOf(endDelimiter) ?? end,
    );
    const texts: [Path, Json | undefined][] = [
      [["template"], template],
      ...Object.entries(valuesOf(part)).map(([name, text]): [Path, Json] => [["values", name], text]),
    ];
    for (const [at, text] of texts) {
      const note = (name: string): undefined => {
        if (name.includes(delimiters.start)) hasBuiltNames = true;
        else if (!sites.has(name)) sites.set(name, { layer: part.layer, path: [...part.path, ...at] });
      };
      const stop = (): never => {
        throw new RangeError();
      };
      try {
        if (typeof text === "string")
          new SlotFiller({ ...delimiters, valueOf: note, cycle: stop, exceed: stop }).fill({
            text,
            mask: text,
          });
      } catch {
        // A text that is past a limit is reported when it is resolved.
      }
    }
  }
  return { sites, hasBuiltNames };
}

/** Finds values for slots that no template has, and slots that nothing fills. */
export class SlotAudit {
  readonly #catalog: Catalog;
  /** The slots that reads asked for, which covers the names that are built from other slots. */
  readonly #asked = new Set<string>();

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  readonly observer: SlotObserver = (path, name) => {
    this.#asked.add(pathId([...path, name]));
  };

  warnings(): Problem[] {
    return [...partsByPath(this.#catalog).values()].flatMap((parts) => this.#audit(parts));
  }

  #audit(parts: readonly Part[]): Problem[] {
    const path = withoutReplace(parts[0]?.path ?? []);
    const subject = formatPath(path);
    const { sites, hasBuiltNames } = slotsIn(parts);
    const filled = new Set(parts.flatMap((part) => Object.keys(valuesOf(part))));
    const warnings: Problem[] = [];
    for (const part of parts) {
      const warn = (at: Path, message: string, hint?: string): unknown =>
        warnings.push(problemIn({ layer: part.layer, path: [...part.path, ...at] }, message, hint));
      for (const key of Object.keys(part.written).filter((each) => !SLOT_STRING_KEYS.includes(each))) {
        warn(
          [key],
          `The key ${quote(key)} means nothing in the slot string ${subject}.`,
          didYouMean(key, SLOT_STRING_KEYS) ?? 'Move it under "values".',
        );
      }
      for (const name of Object.keys(valuesOf(part))) {
        if (sites.has(name) || this.#asked.has(pathId([...path, name]))) continue;
        const hint =
          didYouMean(name, sites.keys()) ??
          (hasBuiltNames ? "Remove it, unless a built name can be this one." : "Remove it, or add the slot.");
        warn(["values", name], `No template of ${subject} has the slot ${quote(name)}.`, hint);
      }
    }
    for (const [name, site] of sites) {
      // Between equal delimiters, the text from one slot to the next looks like a name as well.
      const isAmbiguous =
        parts.some(
          ({ written }) => written.startDelimiter && written.startDelimiter === written.endDelimiter,
        ) && !/^\w+$/.test(name);
      if (filled.has(name) || isAmbiguous) continue;
      const hint =
        didYouMean(name, filled) ?? 'Give it a value. "" erases it, and null says that overrides fill it.';
      warnings.push(problemIn(site, `Nothing fills the slot ${quote(name)} of ${subject}.`, hint));
    }
    return warnings;
  }
}
