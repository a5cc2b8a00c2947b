import { fold } from "../merge/fold.js";
import { adopt } from "../model/adopt.js";
import type { Findings } from "../model/error.js";
import { childOf, isList, isRecord, type Json, type JsonObject, kindOf, mapChildren } from "../model/json.js";
import {
  type Layer,
  LIQUID_STRING,
  type Node,
  type NodeRecord,
  SLOT_STRING,
  Verbatim,
  writtenOf,
} from "../model/layer.js";
import { formatPath, type Path } from "../model/path.js";
import { didYouMean } from "../model/text.js";
import { environmentVariables } from "../resolve/outside.js";
import { parseBoolean, parseNumber } from "../resolve/pipes.js";
import { Interpolated } from "../resolve/placeholder-syntax.js";
import type { CatalogSettings } from "./model.js";

/** An environment variable or an argument that sets an option. */
interface Input {
  readonly name: string;
  readonly keys: readonly string[];
  /** `undefined` for a flag without a value. */
  readonly text: string | undefined;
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
  return (end < 0 ? args : args.slice(0, end)).flatMap((arg) => {
    const [, name, text] = /^--([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
    return name === undefined ? [] : [{ name: `--${name}`, keys: name.split(":"), text }];
  });
}

/** A value of the type that a node will have once it is resolved. */
function sampleOf(node: Node): unknown {
  if (node instanceof Interpolated) {
    const [only, ...rest] = node.parts;
    const pipe =
      typeof only === "object" && rest.length === 0 ? only.alternatives[0]?.pipes.at(-1)?.name : "";
    return pipe === "int" || pipe === "double" ? 0 : pipe === "bool" ? false : "";
  }
  return isRecord(node) && (node.$type === SLOT_STRING || node.$type === LIQUID_STRING)
    ? ""
    : writtenOf(node);
}

function convert(text: string, sample: unknown): Json | undefined {
  if (typeof sample === "number") return parseNumber(text);
  if (typeof sample === "boolean") return parseBoolean(text);
  if (typeof sample === "string" || sample === null) return text;
  try {
    const value = adopt(JSON.parse(text), { file: "" }, "INVALID_SETTINGS");
    return kindOf(value) === kindOf(sample) ? value : undefined;
  } catch {
    // The parser's message would quote the text.
    return undefined;
  }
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

/** The known path that keys in any letter case lead to. */
function match(
  known: Node,
  { name, keys }: Input,
  findings: Findings,
): { path: Path; node: Node } | undefined {
  const path: (string | number)[] = [];
  let node = known;
  for (const key of keys) {
    const names = isRecord(node) || isList(node) ? Object.keys(node) : [];
    const matches = names.includes(key)
      ? [key]
      : names.filter((each) => each.toLowerCase() === key.toLowerCase());
    if (matches.length === 0) {
      const hint = didYouMean(key, names) ?? "It can only set an option that the defaults define.";
      findings.warnings.push({ message: `${name} matches no option, so it is ignored.`, hint });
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
  let known = fold([{}, ...defaults.map(({ options }) => options)]) as Node;
  return inputs.flatMap((input) => {
    const { name, text } = input;
    const target = match(known, input, findings);
    if (!target) return [];
    const { path } = target;
    const sample = sampleOf(target.node);
    const value =
      text === undefined ? (typeof sample === "boolean" ? true : undefined) : convert(text, sample);
    if (value === undefined) {
      const wanted =
        typeof sample === "object" && sample ? `${kindOf(sample)} in JSON` : kindOf(sample ?? "");
      const hint = text === undefined ? `Write ${name}=VALUE.` : "Correct its value, or unset it.";
      findings.errors.push({
        message: `${name} must be ${wanted}, because it sets ${formatPath(path)}.`,
        path,
        hint,
      });
      return [];
    }
    const options = patchFor(known, path, conceal(value, `<${name}>`)) as NodeRecord;
    known = fold([known, options]) as Node;
    const written = path.reduceRight<Json>((inner, key) => ({ [key]: inner }), value) as JsonObject;
    return [{ origin: { file: name }, root: [], written, options }];
  });
}
