import type { Catalog } from "../../catalog/catalog.js";
import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { recordOf } from "../../merge/runs.js";
import type { Problem } from "../../model/error.js";
import { Delete, type Node, problemIn, Replace, type Site, writtenOf } from "../../model/layer.js";
import { formatPath, type Path } from "../../model/path.js";
import { didYouMean, quote } from "../../model/text.js";
import { SLOT_STRING_KEYS } from "../../resolve/slot-string.js";
import { type Delimiters, delimitersOf, SlotFiller } from "../../resolve/slots.js";
import type { Part, Template } from "./templates.js";

/** A slot in a text. A name that is built from other slots is known only by how it starts and ends. */
interface Slot {
  readonly name: string;
  readonly site: Site;
  readonly built?: { readonly head: string; readonly tail: string };
  /** Whether its writer surely meant a slot. */
  readonly isMeant: boolean;
}

interface Value {
  readonly name: string;
  readonly site: Site;
  readonly node: Node;
}

/** Prose and code hold delimiters too, as in `a << b || c >> d` and `{{"a": 1}}`. */
const LOOKS_LIKE_NAME = /^(?: *[\p{L}\p{N}_.-]+ *|[\p{L}\p{N}_.-][\p{L}\p{N}_. -]*(?<! ))$/u;

function within({ layer, path }: Site, ...keys: Path): Site {
  return { layer, path: [...path, ...keys] };
}

export function textOf(node: Node | undefined): string | undefined {
  const written = writtenOf(node);
  return typeof written === "string" && written !== "" ? written : undefined;
}

function valuesOf({ record, site }: Part): Value[] {
  const at = record.values instanceof Replace ? within(site, "values", "$replace") : within(site, "values");
  return Object.entries(recordOf(record.values) ?? {}).map(([name, node]) => ({
    name,
    node,
    site: within(at, name),
  }));
}

/** The delimiters that these parts settle on, if one of them has a template. */
function delimitersIn(parts: readonly Part[]): Delimiters | undefined {
  const last = (key: string): string | undefined =>
    textOf(parts.findLast(({ record }) => record[key] !== undefined)?.record[key]);
  const template = last("template");
  return template === undefined
    ? undefined
    : delimitersOf(template, last("startDelimiter"), last("endDelimiter"));
}

/** Every name that filling a text would try. */
function namesIn(text: string, delimiters: Delimiters): string[] {
  const names: string[] = [];
  const note = (name: string): undefined => void names.push(name);
  const stop = (): never => {
    throw new RangeError();
  };
  try {
    new SlotFiller({ ...delimiters, valueOf: note, cycle: stop, exceed: stop }).fill({ text, mask: text });
  } catch {
    // A text that is past a limit is reported when it is resolved.
  }
  return names;
}

function slotsIn(node: Node | undefined, site: Site, delimiters: Delimiters): Slot[] {
  const { start, end } = delimiters;
  return namesIn(textOf(node) ?? "", delimiters).map((name, index) => {
    const [from, to] = [name.indexOf(start), name.lastIndexOf(end) + end.length];
    const built = from < 0 ? undefined : { head: name.slice(0, from), tail: name.slice(to) };
    // Between equal delimiters, every second name is the text from one slot to the next.
    const isGap = start === end && (index % 2 === 1 || name.includes(" "));
    return { name, site, built, isMeant: !isGap && LOOKS_LIKE_NAME.test(name) };
  });
}

/** Each part is read with the delimiters in force when its feature is selected alone, or else with any. */
function slotsOf(parts: readonly Part[], { defaultsFiles }: Catalog): Slot[] {
  const partOf = new Map(parts.map((part) => [part.feature, part]));
  const partsUnder = (feature: Feature): Part[] =>
    expand([...defaultsFiles, feature]).flatMap((each) => partOf.get(each) ?? []);
  const own = parts.map(({ feature }) => delimitersIn(partsUnder(feature)));
  const all = [...new Map(own.flatMap((each) => (each ? [[JSON.stringify(each), each]] : []))).values()];
  return parts.flatMap((part, index) =>
    (own[index] ? [own[index]] : all).flatMap((delimiters) => [
      ...slotsIn(part.record.template, within(part.site, "template"), delimiters),
      ...valuesOf(part).flatMap(({ node, site }) => slotsIn(node, site, delimiters)),
    ]),
  );
}

function canBe({ built }: Slot, name: string): boolean {
  return built !== undefined && name.startsWith(built.head) && name.endsWith(built.tail);
}

function strayKeys({ record, site }: Part, subject: string): Problem[] {
  return Object.keys(record)
    .filter((key) => !SLOT_STRING_KEYS.includes(key))
    .map((key) =>
      problemIn(
        within(site, key),
        `The key ${quote(key)} means nothing in the slot string ${subject}.`,
        didYouMean(key, SLOT_STRING_KEYS) ?? 'Move it under "values".',
      ),
    );
}

function unusedValues(values: readonly Value[], slots: readonly Slot[], subject: string): Problem[] {
  const names = new Set(slots.map(({ name }) => name));
  const built = slots.filter((slot) => slot.built);
  return values
    .filter(({ name }) => !names.has(name) && !built.some((slot) => canBe(slot, name)))
    .map(({ name, site }) =>
      problemIn(
        site,
        `No template of ${subject} has the slot ${quote(name)}.`,
        didYouMean(name, names) ?? "Remove it, or add the slot.",
      ),
    );
}

function unfilledSlots(values: readonly Value[], slots: readonly Slot[], subject: string): Problem[] {
  const filled = new Set(values.filter(({ node }) => !(node instanceof Delete)).map(({ name }) => name));
  const hint = 'Give it a value. "" erases it, and null says that overrides fill it.';
  return slots
    .filter(({ name, isMeant }) => isMeant && !filled.has(name))
    .map(({ name, site }) =>
      problemIn(
        site,
        `Nothing fills the slot ${quote(name)} of ${subject}.`,
        didYouMean(name, filled) ?? hint,
      ),
    );
}

/** Warns of values for slots that no template has, of slots that nothing fills, and of keys that are neither. */
export function slotWarnings({ path, parts }: Template, catalog: Catalog): Problem[] {
  const subject = formatPath(path);
  const values = parts.flatMap(valuesOf);
  const slots = slotsOf(parts, catalog);
  return [
    ...parts.flatMap((part) => strayKeys(part, subject)),
    ...unusedValues(values, slots, subject),
    ...unfilledSlots(values, slots, subject),
  ];
}
