import type { Context, Emitter, Liquid, Operators, Template, TopLevelToken } from "liquidjs";
import * as engines from "../../model/engines.cjs";
import { isRecord } from "../../model/json.js";
import { LIMITS } from "../../model/limits.js";
import { type Budget, BYTES, PastLimit } from "./budget.js";
import { type ContextClass, contextClass, type RenderContext } from "./context.js";
import { checkSearch } from "./costs.js";
import { guardFilters } from "./guard.js";
import { boundRanges } from "./ranges.js";
import { textOf } from "./values.js";

export interface LiquidTemplate {
  readonly source: string;
  /** Reads `variables` only as it needs them. */
  render(variables: object, budget: Budget): string;
}

interface Wrapper {
  readonly originalError?: unknown;
  readonly token?: { readonly input: string; readonly literalPath?: unknown };
}

/** The error at the bottom of the wrappers that liquidjs puts around it. */
export function rootCause(error: unknown): unknown {
  const inner = (error as Wrapper | undefined)?.originalError;
  return inner === undefined ? error : rootCause(inner);
}

/** Whether the variable that an error is about is spelt out in the template, unlike `{{ [name] }}`. */
export function isSpeltOut(error: unknown, { source }: LiquidTemplate): boolean {
  const { token } = error as Wrapper;
  return token?.literalPath !== undefined && token.input === source;
}

/** The limit that stopped a render, if one did. */
export function limitBehind(error: Error): PastLimit["limit"] | undefined {
  if (error instanceof PastLimit) return error.limit;
  if (error.message.startsWith("Maximum call stack")) return "nesting";
  return error.message.startsWith("Invalid string length") ? "stringLength" : undefined;
}

/** Collects the output of a template or of a {% capture %}. */
function emitterFor(budget: Budget): Emitter {
  return {
    buffer: "",
    write(output: unknown): void {
      const text = textOf(output);
      if (this.buffer.length + text.length > LIMITS.stringLength) throw new PastLimit("stringLength");
      if (text !== "") budget.spend(BYTES.piece + text.length * BYTES.character);
      this.buffer += text;
    },
  };
}

function operators(): Operators {
  const { defaultOperators } = engines.liquid();
  const inListOrText = defaultOperators.contains as (whole: unknown, part: unknown) => boolean;
  const contains = (whole: unknown, part: unknown): boolean => {
    if (isRecord(whole)) return Object.hasOwn(whole, textOf(part));
    if (typeof whole === "string") checkSearch(whole, part);
    return inListOrText(whole, part);
  };
  return { ...defaultOperators, contains };
}

function createLiquid(): Liquid {
  const liquid = new (engines.liquid().Liquid)({
    strictVariables: true,
    strictFilters: true,
    lenientIf: true,
    ownPropertyOnly: true,
    operators: operators(),
    // A template gives the same text on every machine.
    timezoneOffset: 0,
    locale: "en-US",
  });
  // These tags read files.
  for (const tag of ["include", "render", "layout", "block"]) delete liquid.tags[tag];
  guardFilters(liquid);
  const render = liquid.renderer.renderTemplates.bind(liquid.renderer);
  liquid.renderer.renderTemplates = (templates: Template[], context: Context, emitter?: Emitter) =>
    render(templates, context, emitter ?? emitterFor((context as RenderContext).budget));
  return liquid;
}

/** `liquid.parse`, but in linear time: it takes tokens with `shift`, which moves the whole of a long array. */
function parseTemplate(liquid: Liquid, source: string): Template[] {
  const { Parser, Tokenizer } = engines.liquid();
  const tokens: TopLevelToken[] = new Tokenizer(source).readTopLevelTokens(liquid.options).reverse();
  tokens.shift = tokens.pop;
  return boundRanges(new Parser(liquid).parseTokens(tokens), source);
}

/** About how much memory a template takes once it is parsed. Plain text takes next to none. */
export function parsedBytes(source: string): number {
  let bytes = 0;
  for (const [tag] of source.matchAll(/\{\{.*?(?:\}\}|$)|\{%.*?(?:%\}|$)/gs)) {
    bytes += 600 + tag.length * 36;
    for (const _ of tag.matchAll(/[\p{L}\d_-]+|[[(<>=\n]/gu)) bytes += 450;
  }
  return bytes;
}

/** Parses each distinct template once, and imports liquidjs only when there is one. */
export class LiquidEngine {
  #liquid: Liquid | undefined;
  #Context: ContextClass | undefined;
  readonly #parsed = new Map<string, LiquidTemplate>();

  parse(source: string): LiquidTemplate {
    let template = this.#parsed.get(source);
    if (!template) {
      this.#liquid ??= createLiquid();
      this.#Context ??= contextClass(this.#liquid);
      const [liquid, Context] = [this.#liquid, this.#Context];
      const parsed = parseTemplate(liquid, source);
      template = {
        source,
        render: (variables, budget) => liquid.renderSync(parsed, new Context(variables, budget)),
      };
      this.#parsed.set(source, template);
    }
    return template;
  }
}
