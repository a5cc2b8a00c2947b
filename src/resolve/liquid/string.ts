import { type ErrorCode, messageOf, OptifoldError } from "../../model/error.js";
import { isRecord, type Json, kindOf } from "../../model/json.js";
import { Leaf, type Node, type NodeRecord, type Site, writtenOf } from "../../model/layer.js";
import { LIMITS, pastLimit } from "../../model/limits.js";
import { formatPath, type Path } from "../../model/path.js";
import { didYouMean, quote } from "../../model/text.js";
import type { Scope } from "../scope.js";
import { Budget, RENDER_MIB } from "./budget.js";
import { isSpeltOut, type LiquidTemplate, limitBehind, rootCause } from "./engine.js";
import { ObjectAsText } from "./values.js";

/** The value of a `liquid` or `file` key, read and parsed at load. Overrides have no way to make one. */
export class LiquidSource extends Leaf {
  constructor(
    written: string,
    readonly site: Site,
    /** A template, or the text of a file that isn't one. */
    readonly body: LiquidTemplate | string,
  ) {
    super(written);
  }
}

/** Holds the budget of the outermost render while that runs, for the renders inside it to share. */
export interface SharedBudget {
  current: Budget | undefined;
}

/** Carries an error's code out of an argument's getter, whose name would show in the stack of an error made there. */
class Withheld extends Error {
  constructor(readonly code: ErrorCode) {
    super(code);
  }
}

/** Renders one merged `Optify.ConfigurableString`. */
export class LiquidString {
  /** Without a `size` of its own, liquidjs would answer `{{ size }}` with the number of arguments. */
  readonly #variables: object = Object.create(null, { size: { value: undefined, configurable: true } });
  readonly #values = new Map<string, Json>();
  readonly #open: string[] = [];
  #rendering: LiquidTemplate | undefined;

  constructor(
    readonly node: NodeRecord,
    readonly path: Path,
    readonly scope: Scope,
    readonly budget: SharedBudget,
  ) {}

  text(): string {
    const { node, path, scope } = this;
    const values = writtenOf(node.arguments) ?? {};
    if (!isRecord(values)) {
      scope.fail([...path, "arguments"], `The arguments of ${formatPath(path)} must be a mapping.`);
    }
    for (const [name, value] of Object.entries(values)) {
      if (writtenOf(value) === null) continue;
      Object.defineProperty(this.#variables, name, {
        enumerable: true,
        get: () => this.#argument(name, value),
      });
    }
    const text = node.base === undefined ? undefined : this.#part(node.base, [...path, "base"]);
    if (typeof text === "string" || typeof text === "number" || typeof text === "boolean")
      return String(text);
    return this.#refuse("The base", [...path, "base"], text);
  }

  #refuse(part: string, path: Path, value: Json | undefined): never {
    const hint = "Give it a string, { liquid: … } or { file: … }.";
    return this.scope.fail(path, `${part} of ${formatPath(this.path)} is ${kindOf(value)}.`, hint);
  }

  #argument(name: string, node: Node): Json {
    const known = this.#values.get(name);
    if (known !== undefined) return known;
    const path = [...this.path, "arguments", name];
    if (this.#open.includes(name)) {
      const cycle = [...this.#open.slice(this.#open.indexOf(name)), name].map(quote).join(" -> ");
      this.scope.fail(path, `The arguments of ${formatPath(this.path)} form a cycle: ${cycle}.`);
    }
    if (this.#open.push(name) > LIMITS.nesting) this.scope.exceed(this.path, "nesting");
    this.scope.onSlot(this.path, name, path);
    // In {{ [secret] }}, even the name of the argument that is read would give the secret away.
    const mayBeSecret = this.scope.usedOutside && !this.#isWritten(name);
    const value = mayBeSecret ? this.#unnamedPart(node, path) : this.#part(node, path);
    this.budget.current?.checkSize(value);
    this.#open.pop();
    this.#values.set(name, value);
    return value;
  }

  #isWritten(name: string): boolean {
    const escaped = name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    return new RegExp(`(?<!\\w)${escaped}(?!\\w)`).test(this.#rendering?.source ?? "");
  }

  #unnamedPart(node: Node, path: Path): Json {
    try {
      return this.#part(node, path);
    } catch (error) {
      throw error instanceof OptifoldError ? new Withheld(error.code) : error;
    }
  }

  #withheld(): string {
    return `The template of ${formatPath(this.path)} failed. The reason is withheld, as it may quote an outside value.`;
  }

  #part(node: Node, path: Path): Json {
    // An object under one of these keys is no source: a nested list may have an entry named "file".
    const sources = (isRecord(node) ? [node.file, node.liquid] : []).filter(
      (each) => each !== undefined && each !== null && !isRecord(each),
    );
    if (sources.length === 0) return this.scope.resolve(node, path);
    if (!sources.every((source) => source instanceof LiquidSource)) {
      const message = `The liquid or file of ${formatPath(path)} must be a string from a feature file.`;
      const hint = "Overrides and outside values can only supply literal text.";
      return this.scope.fail(path, message, hint, "INVALID_OPTIONS");
    }
    // The fold leaves both keys when one layer has `file` and another `liquid`. The later layer wins.
    const rank = ({ site }: LiquidSource): number =>
      this.scope.layers.findIndex(({ origin }) => origin === site.layer.origin);
    const { body } = sources.reduce((a, b) => (rank(b) > rank(a) ? b : a));
    return typeof body === "string" ? body : this.#render(body, path);
  }

  #render(template: LiquidTemplate, path: Path): string {
    const [outerBudget, outerTemplate] = [this.budget.current, this.#rendering];
    this.budget.current ??= new Budget();
    this.#rendering = template;
    try {
      return template.render(this.#variables, this.budget.current);
    } catch (error) {
      return this.#explain(error, template, path);
    } finally {
      this.budget.current = outerBudget;
      this.#rendering = outerTemplate;
    }
  }

  #explain(error: unknown, template: LiquidTemplate, path: Path): never {
    const cause = rootCause(error);
    if (cause instanceof OptifoldError) throw cause;
    if (cause instanceof Withheld) this.scope.fail(path, this.#withheld(), undefined, cause.code);
    const owner = formatPath(this.path);
    const limit = cause instanceof Error ? limitBehind(cause) : undefined;
    if (limit === "memory") {
      const message = `${owner} is past the limit of ${RENDER_MIB} MiB for all that one Liquid render makes.`;
      const hint = "Make fewer or smaller strings, lists and ranges.";
      return this.scope.fail(this.path, message, hint, "LIMIT");
    }
    if (limit === "values") {
      const hint = "A range such as (1..n), or a filter's result, is too long in its template.";
      this.scope.fail(this.path, pastLimit(owner, limit), hint, "LIMIT");
    }
    if (limit) this.scope.exceed(this.path, limit);
    const subject = `The template of ${owner}`;
    if (cause instanceof ObjectAsText) {
      const name = [...this.#values].find(
        ([key, value]) => value === cause.value && this.#isWritten(key),
      )?.[0];
      const hint = "Write one of its keys, as in {{ user.name }}, or use the map or json filter.";
      if (name === undefined) this.scope.fail(path, `${subject} failed: ${cause.message}.`, hint);
      const message = `The argument ${quote(name)} of ${owner} is an object, and ${cause.message}.`;
      this.scope.fail([...this.path, "arguments", name], message, hint);
    }
    const variable = (cause as { variableName?: string }).variableName;
    // Even a variable's name can come from a value, as in {{ [secret] }}.
    if (this.scope.usedOutside && (variable === undefined || !isSpeltOut(error, template))) {
      this.scope.fail(path, this.#withheld());
    }
    if (variable === undefined) this.scope.fail(path, `${subject} failed: ${messageOf(cause)}.`);
    const hint = didYouMean(variable, Object.keys(this.#variables)) ?? "Add it to the arguments.";
    return this.scope.fail(path, `${subject} uses the unknown variable ${quote(variable)}.`, hint);
  }
}
