import { adopt } from "../model/adopt.js";
import { failure } from "../model/error.js";
import { childOf, type Json } from "../model/json.js";
import { didYouMean, parseIsoDate, parseNumber, quote } from "../model/text.js";
import { adoptResult } from "./outside-values.js";
import type { PipeCall } from "./placeholder-syntax.js";

/** Converts a placeholder's value. To refuse the value, throw or return `undefined`. */
export type Pipe = (value: Json, argument: string | undefined) => unknown;

type Conversion = (value: Json) => unknown;

function onText(convert: (text: string) => unknown): Conversion {
  return (value) => (typeof value === "object" ? undefined : convert(String(value)));
}

export function parseBoolean(text: string): boolean | undefined {
  if (/^(true|yes|on|1)$/i.test(text.trim())) return true;
  return /^(false|no|off|0)$/i.test(text.trim()) ? false : undefined;
}

/** `undefined` for what a feature file couldn't hold either. It never throws, as the error would quote the text. */
export function parseJson(text: string): Json | undefined {
  try {
    const value = adopt(JSON.parse(text), { file: "" }, "TEMPLATE");
    const longNumbers =
      text
        .replace(/\\./g, "")
        .replace(/"[^"]*"/g, "")
        .match(/[\d.e+-]{16,}/gi) ?? [];
    return longNumbers.every((digits) => parseNumber(digits) !== undefined) ? value : undefined;
  } catch {
    return undefined;
  }
}

function numberStyle(argument: string): Intl.NumberFormatOptions | undefined {
  if (argument === "percent") return { style: "percent", maximumFractionDigits: 2 };
  if (/^currency:[a-z]{3}$/i.test(argument)) return { style: "currency", currency: argument.slice(-3) };
  const [, grouped, digits] = /^(N?)(1?\d|20)$/i.exec(argument) ?? [];
  if (digits === undefined) return undefined;
  return { minimumFractionDigits: +digits, maximumFractionDigits: +digits, useGrouping: grouped !== "" };
}

const PLAIN: Readonly<Record<string, Conversion>> = Object.freeze({
  int: onText((text) => (/^\s*[+-]?\d+\s*$/.test(text) ? parseNumber(text) : undefined)),
  double: onText(parseNumber),
  bool: onText(parseBoolean),
  json: (value) => (typeof value === "string" ? parseJson(value) : value),
  uri: onText((text) => (URL.canParse(text) ? text.trim() : undefined)),
  uppercase: onText((text) => text.toUpperCase()),
  lowercase: onText((text) => text.toLowerCase()),
  date: onText((text) => (parseIsoDate(text.trim()) === undefined ? undefined : text.trim())),
});

function builtIn({ name, argument }: PipeCall): Conversion | undefined {
  if (argument === undefined) return childOf(PLAIN, name) as Conversion | undefined;
  if (name === "enum" && argument !== "") {
    const choices = argument.split(",").map((choice) => choice.trim());
    return onText((text) => choices.find((choice) => choice === text));
  }
  const style = name === "number" ? numberStyle(argument) : undefined;
  if (!style) return undefined;
  return onText((text) => parseNumber(text)?.toLocaleString("en-US", style));
}

/** The type of what a built-in pipe gives; `undefined` for any other pipe. */
export function resultOfPipe(call: PipeCall): "string" | "number" | "boolean" | "json" | undefined {
  if (!builtIn(call)) return undefined;
  if (call.name === "int" || call.name === "double") return "number";
  if (call.name === "bool") return "boolean";
  return call.name === "json" ? "json" : "string";
}

export function formatPipe({ name, argument }: PipeCall): string {
  return argument === undefined ? name : `${name}:${argument}`;
}

/** The built-in pipes, and the user's own, which win. */
export class Pipes {
  constructor(readonly own: Readonly<Record<string, Pipe>>) {}

  #find(call: PipeCall): Conversion | undefined {
    const pipe = Object.hasOwn(this.own, call.name) ? this.own[call.name] : undefined;
    return pipe ? (value) => pipe(value, call.argument) : builtIn(call);
  }

  has(call: PipeCall): boolean {
    return this.#find(call) !== undefined;
  }

  check(call: PipeCall): void {
    if (this.has(call)) return;
    const forms = [
      ...Object.keys(PLAIN),
      "enum:a,b",
      "number:2",
      "number:N2",
      "number:percent",
      "number:currency:USD",
    ];
    const hint =
      didYouMean(formatPipe(call), [...forms, ...Object.keys(this.own)]) ??
      `Use one of ${forms.join(", ")}, or add your own to placeholders.pipes.`;
    throw failure("TEMPLATE", `There is no pipe ${quote(formatPipe(call))}.`, hint);
  }

  /** The converted value, or `undefined` if the pipe refuses it. */
  apply(call: PipeCall, value: Json): Json | undefined {
    let result: unknown;
    try {
      result = this.#find(call)?.(value);
    } catch {
      // The reason is dropped, because it may quote a secret.
      return undefined;
    }
    return adoptResult(result, `The pipe ${quote(call.name)}`);
  }
}
