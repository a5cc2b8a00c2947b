import type { Context, Emitter, Liquid, Template, TopLevelToken } from "liquidjs";
import * as engines from "../model/engines.cjs";
import { isRecord, type Json } from "../model/json.js";
import { LIMITS, type Limit } from "../model/limits.js";
import { Sizes } from "./sizes.js";

/** A parsed template. It reads `variables` only as it needs them. */
export type LiquidTemplate = (variables: object, milliseconds: number) => string;

class PastLimit extends Error {
  constructor(readonly limit: Limit) {
    super(limit);
  }
}

/** The error at the bottom of the wrappers that liquidjs puts around it. */
export function rootCause(error: unknown): unknown {
  const inner = (error as { originalError?: unknown } | undefined)?.originalError;
  return inner === undefined ? error : rootCause(inner);
}

/** The limit that stopped a render, if one did. */
export function limitBehind(error: Error): Limit | undefined {
  if (error instanceof PastLimit) return error.limit;
  if (error.message.startsWith("template render limit")) return "liquidMs";
  if (error.message.startsWith("Maximum call stack")) return "nesting";
  return /^(memory alloc limit|Invalid string length)/.test(error.message) ? "stringLength" : undefined;
}

/**
 * liquidjs looks at the time only between tags, and counts an array as short even if it holds itself doubled
 * forty times. A filter can't be interrupted, so what one hands to the next must be within the limits.
 */
function boundFilters({ filters }: Liquid): void {
  const sizes = new Sizes();
  for (const [name, filter] of Object.entries(filters)) {
    if (typeof filter !== "function") continue;
    filters[name] = function* (...args): Generator<unknown, Json, Json> {
      const result = yield filter.apply(this, args);
      this.context.renderLimit.check();
      const limit = sizes.limitFor(result, 0);
      if (limit) throw new PastLimit(limit);
      return result;
    };
  }
}

function createLiquid(): Liquid {
  const { Liquid, toValue } = engines.liquid();
  const liquid = new Liquid({
    strictVariables: true,
    strictFilters: true,
    lenientIf: true,
    ownPropertyOnly: true,
    memoryLimit: 2 * LIMITS.stringLength,
    // A template gives the same text on every machine.
    timezoneOffset: 0,
    locale: "en-US",
  });
  // These tags read files.
  for (const tag of ["include", "render", "layout", "block"]) delete liquid.tags[tag];
  boundFilters(liquid);

  // memoryLimit counts neither output nor {% capture %}, so each of them gets a bounded emitter.
  const bounded = (): Emitter => ({
    buffer: "",
    write(output: unknown): void {
      const value: unknown = toValue(output);
      if (isRecord(value)) throw new TypeError("an object can't be written as text");
      if (Array.isArray(value)) for (const item of value) this.write(item);
      else this.buffer += String(value ?? "");
      if (this.buffer.length > LIMITS.stringLength) throw new PastLimit("stringLength");
    },
  });
  const render = liquid.renderer.renderTemplates.bind(liquid.renderer);
  liquid.renderer.renderTemplates = (templates: Template[], context: Context, emitter: Emitter = bounded()) =>
    render(templates, context, emitter);
  return liquid;
}

/** `liquid.parse`, but in linear time: it takes tokens with `shift`, which moves the whole of a long array. */
function parseTemplate(liquid: Liquid, source: string): Template[] {
  const { Parser, Tokenizer } = engines.liquid();
  const tokens: TopLevelToken[] = new Tokenizer(source).readTopLevelTokens(liquid.options).reverse();
  tokens.shift = tokens.pop;
  return new Parser(liquid).parseTokens(tokens);
}

/** Parses each distinct template once, and imports liquidjs only when there is one. */
export class LiquidEngine {
  #liquid: Liquid | undefined;
  readonly #parsed = new Map<string, LiquidTemplate>();

  parse(source: string): LiquidTemplate {
    let template = this.#parsed.get(source);
    if (!template) {
      this.#liquid ??= createLiquid();
      const liquid = this.#liquid;
      const parsed = parseTemplate(liquid, source);
      // As globals, the variables are out of reach of {% increment %}, which writes to the scope.
      template = (globals, renderLimit) =>
        liquid.renderSync(parsed, Object.create(null), { globals, renderLimit });
      this.#parsed.set(source, template);
    }
    return template;
  }
}
