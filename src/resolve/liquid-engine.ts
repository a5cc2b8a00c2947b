import type { Context, Emitter, Liquid, Template, TopLevelToken } from "liquidjs";
import * as engines from "../model/engines.cjs";
import { isRecord } from "../model/json.js";
import { LIMITS, type Limit } from "../model/limits.js";

/** A parsed template. It reads `variables` only as it needs them. */
export type LiquidTemplate = (variables: object, milliseconds: number) => string;

const TOO_LONG = "output limit exceeded";

/** The error at the bottom of the wrappers that liquidjs puts around it. */
export function rootCause(error: unknown): unknown {
  const inner = (error as { originalError?: unknown } | undefined)?.originalError;
  return inner === undefined ? error : rootCause(inner);
}

/** The limit that stopped a render, if one did. */
export function limitBehind(error: Error): Limit | undefined {
  if (error.message.startsWith("template render limit")) return "liquidMs";
  if (error.message.startsWith("Maximum call stack")) return "nesting";
  return /^(memory alloc limit|output limit|Invalid string length)/.test(error.message)
    ? "stringLength"
    : undefined;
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

  // memoryLimit counts neither output nor {% capture %}, so each of them gets a bounded emitter.
  const bounded = (): Emitter => {
    // Arrays that hold each other can be endless to write, and yet add no text.
    let writes = 0;
    return {
      buffer: "",
      write(output: unknown): void {
        const value: unknown = toValue(output);
        if (isRecord(value)) throw new TypeError("an object can't be written as text");
        if (Array.isArray(value)) for (const item of value) this.write(item);
        else this.buffer += String(value ?? "");
        if (Math.max(this.buffer.length, ++writes) > LIMITS.stringLength) throw new RangeError(TOO_LONG);
      },
    };
  };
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
