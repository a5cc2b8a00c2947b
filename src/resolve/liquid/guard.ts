import type { Liquid } from "liquidjs";
import * as engines from "../../model/engines.cjs";
import { isList } from "../../model/json.js";
import { LIMITS } from "../../model/limits.js";
import { BYTES, PastLimit } from "./budget.js";
import type { RenderContext } from "./context.js";
import { COST_CHECKS } from "./costs.js";
import { OWN_FILTERS } from "./filters.js";
import { type Filter, refuseObjects, textOf } from "./values.js";

const names = (text: string): ReadonlySet<string> => new Set(text.split(" "));

/** The filters of liquidjs that pass values on as they are. The others read them as text or as numbers. */
const TAKE_OBJECTS = names(
  "first last reverse size concat push unshift pop shift default json jsonify inspect",
);
const TAKE_LISTS_OF_OBJECTS = names("slice sample");
/** These give a value that was there already. */
const MAKE_NOTHING = names("first last default find find_exp");

type Handler = (this: object, ...args: unknown[]) => unknown;

function libraryFilter(name: string, handler: Handler): Filter {
  const check = COST_CHECKS.get(name);
  return (context, input, ...args) => {
    if (!TAKE_OBJECTS.has(name)) {
      refuseObjects(TAKE_LISTS_OF_OBJECTS.has(name) && isList(input) ? args : [input, args]);
    }
    check?.(input, ...args);
    // Many filters say how much they are about to make, and the slow ones do so as they go.
    let announced = 0;
    context.memoryLimit.use = (count) => {
      context.budget.checkTime();
      if (count > 0) announced += Number(count);
      if (announced > 2 * LIMITS.stringLength) throw new PastLimit("stringLength");
    };
    const isWords = name === "split" && textOf(args[0]) === " ";
    // Splitting at " " takes quadratic time in the length of a run of white space.
    const value = isWords ? oneSpaceBetweenWords(textOf(input)) : input;
    return engines.liquid().toValueSync(handler.call({ context, liquid: context.liquid }, value, ...args));
  };
}

function oneSpaceBetweenWords(text: string): string {
  const words = text.split(/[ \t-\r]+/, LIMITS.values + 1);
  if (words.length > LIMITS.values) throw new PastLimit("values");
  return words.join(" ");
}

function bytesOf(name: string, result: unknown): number {
  if (typeof result === "string") return result.length * BYTES.character;
  if (!isList(result)) return 0;
  return result.length * (name === "split" ? BYTES.item + BYTES.piece : BYTES.item);
}

/** Puts our own filters in place, and makes every filter answer to the budget. */
export function guardFilters({ filters }: Liquid): void {
  for (const [name, handler] of Object.entries(filters)) {
    if (typeof handler !== "function") continue;
    const filter = OWN_FILTERS.get(name) ?? libraryFilter(name, handler as Handler);
    filters[name] = function (input: unknown, ...args: unknown[]): unknown {
      const context = this.context as RenderContext;
      const result = filter(context, input, ...args);
      context.budget.checkTime();
      context.budget.checkSize(result);
      if (!MAKE_NOTHING.has(name)) context.budget.spend(bytesOf(name, result));
      return result;
    };
  }
}
