import type { OnMissing } from "../model/content.js";
import { OptifoldError } from "../model/error.js";
import { type Json, kindOf } from "../model/json.js";
import { LIMITS } from "../model/limits.js";
import { formatPath, type Path } from "../model/path.js";
import { quote } from "../model/text.js";
import type { OutsideValues } from "./outside.js";
import { formatPipe, type Pipes } from "./pipes.js";
import { type Alternative, optionPathOf, type Parts, type Placeholder } from "./placeholder-syntax.js";
import type { Scope } from "./scope.js";
import { opaque, type Scannable } from "./slots.js";

/** Where placeholders get their values, apart from other options. */
export interface Supplies {
  readonly pipes: Pipes;
  readonly onMissing: OnMissing;
  /** Absent in review output, which shows the placeholders of outside values as written. */
  readonly outside: OutsideValues | undefined;
}

export interface PlaceholderScope extends Scope {
  /** The finished value of another option, and whether an outside value went into it. */
  option(path: Path): { value: Json | undefined; outside: boolean };
  noteOutside(value?: Json): void;
}

export const MISSING_HINT = "Supply it, or give a default as in ${name?default}.";

/** Stands for a value that review output may not know. */
const CONCEALED = Symbol("concealed");

type Found = Json | undefined | typeof CONCEALED;

/** Fills the placeholders of the string at one path. */
export class PlaceholderFiller {
  constructor(
    readonly path: Path,
    readonly scope: PlaceholderScope,
    readonly supplies: Supplies,
  ) {}

  /** A string that is exactly one placeholder keeps the type of its value. */
  value(parts: Parts): Json {
    const [only] = parts;
    return parts.length === 1 && typeof only === "object" ? this.#placeholder(only) : this.text(parts).text;
  }

  text(parts: Parts): Scannable {
    let text = "";
    let mask = "";
    for (const part of parts) {
      const piece = typeof part === "string" ? { text: part, mask: part } : opaque(this.#textOf(part));
      text += piece.text;
      mask += piece.mask;
      if (text.length > LIMITS.stringLength) this.scope.exceed(this.path, "stringLength");
    }
    return { text, mask };
  }

  #textOf(placeholder: Placeholder): string {
    const value = this.#placeholder(placeholder);
    if (typeof value !== "object") return String(value);
    const hint = "Only a string, a number or a boolean can be part of a longer string.";
    return this.#fail(placeholder, `is ${kindOf(value)}`, hint);
  }

  #placeholder(placeholder: Placeholder): Json {
    let refusedBy: string | undefined;
    for (const alternative of placeholder.alternatives) {
      let value = this.#find(alternative);
      for (const pipe of alternative.pipes) {
        if (value === undefined || value === CONCEALED) break;
        // The command line doesn't have the app's own pipes.
        value = this.supplies.pipes.has(pipe) ? this.supplies.pipes.apply(pipe, value) : CONCEALED;
        if (value === undefined) refusedBy ??= formatPipe(pipe);
      }
      if (value === CONCEALED) {
        this.scope.noteOutside();
        return placeholder.written;
      }
      if (value !== undefined) return value;
    }
    if (refusedBy !== undefined) {
      const hint = "Correct the value, or add an alternative after ||.";
      this.#fail(placeholder, `has a value that the pipe ${quote(refusedBy)} refuses`, hint);
    }
    if (this.supplies.onMissing === "empty") return "";
    if (this.supplies.onMissing === "keep") return placeholder.written;
    return this.#fail(placeholder, "has no value", MISSING_HINT);
  }

  #find(alternative: Alternative): Found {
    const { from, fallback, pipes } = alternative;
    const { outside } = this.supplies;
    const path = optionPathOf(alternative);
    if (path) {
      const option = this.scope.option(path);
      if (option.outside && !outside && (pipes.length > 0 || option.value === undefined)) return CONCEALED;
      if (option.value !== undefined) return option.value;
    }
    if (from !== "property" && from !== "literal") {
      if (!outside?.canRead(alternative)) return CONCEALED;
      const value = this.#outsideValue(outside, alternative);
      if (value !== undefined) {
        this.scope.noteOutside(value);
        return value;
      }
    }
    if (!fallback) return undefined;
    const value = this.value(fallback);
    const mayBeConcealed =
      !outside && this.scope.usedOutside && fallback.some((part) => typeof part !== "string");
    return mayBeConcealed && pipes.length > 0 ? CONCEALED : value;
  }

  #outsideValue(outside: OutsideValues, alternative: Alternative): Json | undefined {
    try {
      return outside.get(alternative);
    } catch (error) {
      const problem = error instanceof OptifoldError ? error.problems[0] : undefined;
      if (!problem) throw error;
      return this.scope.fail(this.path, problem.message, problem.hint);
    }
  }

  #fail({ written }: Placeholder, fault: string, hint: string): never {
    return this.scope.fail(
      this.path,
      `The placeholder ${quote(written)} in ${formatPath(this.path)} ${fault}.`,
      hint,
    );
  }
}
