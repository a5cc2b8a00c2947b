import type { Context, Liquid } from "liquidjs";
import * as engines from "../../model/engines.cjs";
import { type Budget, BYTES } from "./budget.js";

/** The state of one render. */
export interface RenderContext extends Context {
  readonly budget: Budget;
  /** The names that filters such as `where_exp` have given to their items, innermost last. */
  readonly itemNames: string[];
  /** The expressions and properties that filters were given as text, parsed. */
  readonly parsed: Map<string, unknown>;
}

export type ContextClass = new (variables: object, budget: Budget) => RenderContext;

/** A function makes the class, because liquidjs is loaded only when a template needs it. */
export function contextClass(liquid: Liquid): ContextClass {
  const { Context, Drop } = engines.liquid();
  return class extends Context implements RenderContext {
    readonly itemNames: string[] = [];
    readonly parsed = new Map<string, unknown>();
    readonly #held: number[] = [];

    constructor(
      globals: object,
      readonly budget: Budget,
    ) {
      // As globals, the variables are out of reach of {% increment %}, which writes to the scope.
      super(Object.create(null), liquid.options, { globals, sync: true }, { liquid });
      this.renderLimit.check = () => budget.checkTime();
    }

    override _get(paths: Parameters<Context["_get"]>[0]): ReturnType<Context["_get"]> {
      // One tag can compare any number of long lists, but it has to look each of them up.
      this.budget.checkTime();
      if (!this.itemNames.includes(paths[0] as string)) return super._get(paths);
      // Items differ in their keys, so a missing one is nil and no unknown variable.
      const item = { [paths[0] as string]: super._get(paths.slice(0, 1)) };
      return (this._getFromScope(item, paths, false) ?? null) as ReturnType<Context["_get"]>;
    }

    /** A loop may hold a copy of its collection until it ends. */
    override push(scope: object): number {
      const { forloop, tablerowloop } = scope as Record<string, unknown>;
      const loop = forloop ?? tablerowloop;
      const bytes = loop instanceof Drop && "length" in loop ? Number(loop.length) * BYTES.pair : 0;
      this.budget.spend(bytes);
      this.#held.push(bytes);
      return super.push(scope);
    }

    override pop(): ReturnType<Context["pop"]> {
      this.budget.refund(this.#held.pop() ?? 0);
      return super.pop();
    }
  };
}
