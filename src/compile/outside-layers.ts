import { fold } from "../merge/fold.js";
import type { Findings, Problem } from "../model/error.js";
import {
  childOf,
  isList,
  isRecord,
  type Json,
  type JsonObject,
  kindOf,
  mapChildren,
  valueAt,
} from "../model/json.js";
import {
  CONFIGURABLE_LIST,
  type Layer,
  LIQUID_STRING,
  type Node,
  type NodeRecord,
  SLOT_STRING,
  Verbatim,
  writtenOf,
} from "../model/layer.js";
import { LIMITS } from "../model/limits.js";
import { formatPath, type Path } from "../model/path.js";
import { didYouMean, parseNumber } from "../model/text.js";
import { OutsideOrigin } from "../resolve/outside-keys.js";
import { environmentVariables } from "../resolve/outside-values.js";
import { parseBoolean, parseJson, resultOfPipe } from "../resolve/pipes.js";
import { Interpolated, optionPathOf, solePlaceholder } from "../resolve/placeholder-syntax.js";
import type { CatalogSettings } from "./settings.js";

/** An environment variable or an argument that sets an option. */
interface Input {
  readonly name: string;
  readonly keys: readonly string[];
  /** `undefined` for a flag without a value. */
  readonly text: string | undefined;
  /** The argument after it. */
  readonly next?: string;
}

function fromEnvironment(prefix: string): Input[] {
  const variables = environmentVariables();
  return Object.keys(variables)
    .filter((name) => name.toLowerCase().startsWith(prefix.toLowerCase()))
    .sort()
    .map((name) => ({ name, keys: name.slice(prefix.length).split("__"), text: variables[name] }));
}

function fromArguments(args: readonly string[]): Input[] {
  const end = args.indexOf("--");
  return (end < 0 ? args : args.slice(0, end)).flatMap((arg, index) => {
    const [, name, text] = /^--([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
    return name === undefined
      ? []
      : [{ name: `--${name}`, keys: name.split(":"), text, next: args[index + 1] }];
  });
}

/** What the text for an option must be, and how it is read. */
interface Reading {
  readonly wanted: string;
  readonly parse: (text: string) => Json | undefined;
}

function jsonOf(kind: string): Reading {
  const parse = (text: string): Json | undefined => {
    const value = parseJson(text);
    return kindOf(value) === kind ? value : undefined;
  };
  return { wanted: `${kind} in JSON`, parse };
}

const READINGS = Object.freeze({
  string: { wanted: "a string", parse: (text) => text },
  number: { wanted: "a number", parse: parseNumber },
  boolean: { wanted: "a boolean", parse: parseBoolean },
  json: { wanted: "JSON", parse: parseJson },
  array: jsonOf("an array"),
  object: jsonOf("an object"),
} satisfies Record<string, Reading>);

/** Goes by the type that a node will have once it is resolved. */
function readingFor(node: Node | undefined, known: Node, depth: number = 0): Reading {
  if (node instanceof Interpolated) {
    const first = solePlaceholder(node.parts)?.alternatives[0];
    const pipe = first?.pipes.at(-1);
    if (pipe) return READINGS[resultOfPipe(pipe) ?? "string"];
    const path = first && depth < LIMITS.nesting ? optionPathOf(first) : undefined;
    return readingFor(path && valueAt(known, path), known, depth + 1);
  }
  const value = writtenOf(node);
  if (typeof value === "number") return READINGS.number;
  if (typeof value === "boolean") return READINGS.boolean;
  if (isList(value)) return READINGS.array;
  if (!isRecord(value) || value.$type === SLOT_STRING || value.$type === LIQUID_STRING)
    return READINGS.string;
  return value.$type === CONFIGURABLE_LIST ? READINGS.array : READINGS.object;
}

function valueFor({ text, next }: Input, reading: Reading): Json | undefined {
  if (text !== undefined) return reading.parse(text);
  // A bare flag means true, which is not what `--flag false` asks for.
  return reading === READINGS.boolean && parseBoolean(next ?? "") !== false ? true : undefined;
}

function conceal(value: Json, standIn: string): Node {
  if (typeof value !== "object" || value === null) return new Verbatim(value, standIn);
  return mapChildren(value, (child) => conceal(child, standIn));
}

/** A patch that sets one path. An array replaces rather than merges, so a patch into one holds all of it. */
function patchFor(below: Node, [key, ...rest]: Path, value: Node): Node {
  if (key === undefined) return value;
  const child = childOf(below, key) as Node;
  const patch = patchFor(child, rest, value);
  return isList(below) ? below.with(key as number, fold([child, patch]) as Node) : { [key]: patch };
}

/**
 * The warning for an input whose key at `depth` matches nothing under `parent`. An argument without its `=` has
 * its value in its name, so the name is shown only as far as it could be a path.
 */
function unmatched(
  { name, keys, text }: Input,
  depth: number,
  parent: Node,
  written: Node | undefined,
): Problem {
  const isArgument = name.startsWith("--");
  // In `--db:password:X` the colon stands for the `=`, and a value in base64 may end in `=`.
  const mayBeKey = isRecord(parent) || isList(parent) || /[^=]/.test(text ?? "");
  const rest = keys.slice(depth).join(":");
  const word = mayBeKey ? (/^[\p{L}\p{N}_$.:-]*/u.exec(rest)?.[0] ?? "") : "";
  const isCut = isArgument && word !== rest;
  const shown = isCut ? `--${[...keys.slice(0, depth), word].filter(Boolean).join(":")}` : name;
  const hint = isCut
    ? `The rest is withheld, as it may be a value. Write ${shown}=VALUE.`
    : (didYouMean(keys[depth] as string, isRecord(written) ? Object.keys(written) : []) ??
      "It can only set an option that the defaults define.");
  return { message: `${shown}${isCut ? "…" : ""} matches no option, so it is ignored.`, hint };
}

/** The known path that keys in any letter case lead to. Only what is `written` in the defaults is suggested. */
function match(
  known: Node,
  written: Node,
  input: Input,
  findings: Findings,
): { path: Path; node: Node } | undefined {
  const { name, keys } = input;
  const path: (string | number)[] = [];
  let node = known;
  for (const key of keys) {
    const names = isRecord(node) || isList(node) ? Object.keys(node) : [];
    const matches = names.includes(key)
      ? [key]
      : names.filter((each) => each.toLowerCase() === key.toLowerCase());
    if (matches.length === 0) {
      findings.warnings.push(unmatched(input, path.length, node, valueAt(written, path)));
      return undefined;
    }
    if (matches.length > 1) {
      const message = `${name} could mean ${matches.map((each) => formatPath([...path, each])).join(" or ")}.`;
      findings.errors.push({ message, hint: "Write that key in its exact letter case." });
      return undefined;
    }
    path.push(isList(node) ? Number(matches[0]) : (matches[0] as string));
    node = childOf(node, matches[0] as string) as Node;
  }
  return { path, node };
}

/** One layer for each environment variable and argument that names a path of the defaults. */
export function outsideLayers(
  defaults: readonly Layer[],
  settings: CatalogSettings,
  findings: Findings,
): Layer[] {
  const inputs = [
    ...(settings.env ? fromEnvironment(settings.env.prefix) : []),
    ...fromArguments(settings.args ?? []),
  ];
  if (inputs.length === 0) return [];
  const below = fold([{}, ...defaults.map(({ options }) => options)]) as Node;
  let known = below;
  return inputs.flatMap((input) => {
    const { name, text } = input;
    const target = match(known, below, input, findings);
    if (!target) return [];
    const { path } = target;
    const reading = readingFor(target.node, known);
    const value = valueFor(input, reading);
    if (value === undefined) {
      const message = `${name} must be ${reading.wanted}, because it sets ${formatPath(path)}.`;
      const hint = text === undefined ? `Write ${name}=VALUE.` : "Correct its value, or unset it.";
      findings.errors.push({ message, path, hint });
      return [];
    }
    const options = patchFor(known, path, conceal(value, `<${name}>`)) as NodeRecord;
    known = fold([known, options]) as Node;
    const written = path.reduceRight<Json>((inner, key) => ({ [key]: inner }), value) as JsonObject;
    return [{ origin: new OutsideOrigin(name), root: [], written, options }];
  });
}
