import type { OnMissing } from "../model/content.js";
import { OptifoldError } from "../model/error.js";
import { type Json, kindOf } from "../model/json.js";
import { LIMITS } from "../model/limits.js";
import { formatPath, type Path } from "../model/path.js";
import { quote } from "../model/text.js";
import type { OutsideValues } from "./outside-values.js";
import type { OverrideGuard } from "./override-guard.js";
import { formatPipe, type Pipes } from "./pipes.js";
import {
  type Alternative,
  looksOutside,
  optionPathOf,
  type Parts,
  type PipeCall,
  type Placeholder,
  solePlaceholder,
} from "./placeholder-syntax.js";
import type { Scope } from "./scope.js";
import { opaque, type Scannable } from "./slots.js";

/** Where placeholders get their values, apart from other options. */
export interface Supplies {
  readonly pipes: Pipes;
  readonly onMissing: OnMissing;
  /** Absent in review output, which shows the placeholders of outside values as written. */
  readonly outside: OutsideValues | undefined;
  /** For a trial run: a placeholder that can't be filled becomes `""`, so that it hides nothing after it. */
  readonly forgiving?: boolean;
}

export interface PlaceholderScope extends Scope {
  /** The finished value of another option, and whether an outside value went into it. */
  option(path: Path): { value: Json | undefined; outside: boolean };
  readonly guard: OverrideGuard | undefined;
  /** Grows whenever an outside value is used. */
  readonly outsideUses: number;
  noteOutside(value?: Json): void;
}

export function missingHint({ alternatives }: Placeholder): string {
  const usual = "Supply it, or give a default as in ${name?default}.";
  const names = alternatives.filter(optionPathOf).map(({ name }) => name);
  if (names.some((name) => name.includes(".")))
    return `${usual} The keys of a path are joined by colons, not dots.`;
  const last = alternatives.at(-1) as Alternative;
  const mayBeLiteral = alternatives.length > 1 && last.from === "any" && last.name.includes(":");
  return mayBeLiteral ? `${usual} After ||, a word with a colon is a path, and not literal text.` : usual;
}

export const REFUSAL_HINT = "Correct the value, or add an alternative after ||.";

export function refusal(pipe: PipeCall): string {
  return `has a value that the pipe ${quote(formatPipe(pipe))} refuses`;
}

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
    return this.#value(parts, false) as Json;
  }

  text(parts: Parts): Scannable {
    return this.#text(parts, false) as Scannable;
  }

  /** With `canSkip`, another alternative is still to come, so a placeholder without a value gives `undefined`. */
  #value(parts: Parts, canSkip: boolean): Json | undefined {
    const only = solePlaceholder(parts);
    return only ? this.#placeholder(only, canSkip) : this.#text(parts, canSkip)?.text;
  }

  #text(parts: Parts, canSkip: boolean): Scannable | undefined {
    let text = "";
    let mask = "";
    for (const part of parts) {
      const piece = typeof part === "string" ? { text: part, mask: part } : this.#piece(part, canSkip);
      if (!piece) return undefined;
      text += piece.text;
      mask += piece.mask;
      if (text.length > LIMITS.stringLength) this.scope.exceed(this.path, "stringLength");
    }
    return { text, mask };
  }

  #piece(placeholder: Placeholder, canSkip: boolean): Scannable | undefined {
    const value = this.#placeholder(placeholder, canSkip);
    if (value === undefined) return undefined;
    if (typeof value !== "object") return opaque(String(value));
    if (this.supplies.forgiving) return opaque("");
    const hint = "Only a string, a number or a boolean can be part of a longer string.";
    return this.#fail(placeholder, `is ${kindOf(value)}`, hint);
  }

  #placeholder(placeholder: Placeholder, canSkip: boolean): Json | undefined {
    const { pipes, onMissing } = this.supplies;
    let refusedBy: PipeCall | undefined;
    for (const alternative of placeholder.alternatives) {
      const before = this.scope.outsideUses;
      let value = this.#find(alternative, canSkip || alternative !== placeholder.alternatives.at(-1));
      for (const pipe of alternative.pipes) {
        if (value === undefined || value === CONCEALED) break;
        const input: Json = value;
        // The command line doesn't have the app's own pipes.
        value = pipes.has(pipe) ? this.#placed(() => pipes.apply(pipe, input)) : CONCEALED;
        if (value === undefined) refusedBy ??= pipe;
      }
      if (value === CONCEALED) {
        this.scope.noteOutside();
        return placeholder.written;
      }
      if (value === undefined) continue;
      // What a pipe makes of an outside value is as secret as that value.
      if (alternative.pipes.length > 0 && this.scope.outsideUses > before)
        this.scope.guard?.noteOutside(value);
      return value;
    }
    if (canSkip) return undefined;
    if (this.supplies.forgiving) return "";
    if (refusedBy) this.#fail(placeholder, refusal(refusedBy), REFUSAL_HINT);
    if (onMissing === "empty") return "";
    if (onMissing === "keep") return placeholder.written;
    return this.#fail(placeholder, "has no value", missingHint(placeholder));
  }

  #find(alternative: Alternative, canSkip: boolean): Found {
    const { fallback, pipes } = alternative;
    const { outside } = this.supplies;
    const { guard } = this.scope;
    const path = optionPathOf(alternative);
    if (path) {
      const option = this.#option(path);
      if (option.outside && !outside && (pipes.length > 0 || option.value === undefined)) return CONCEALED;
      if (option.value !== undefined) {
        guard?.noteOption(path);
        return option.value;
      }
    }
    // A name that the files define stays an option, even when an override has taken the option away.
    if (looksOutside(alternative) && !(path && guard?.filesDefine(path))) {
      if (!outside?.canRead(alternative)) return CONCEALED;
      const value = this.#placed(() => outside.get(alternative));
      if (value !== undefined) {
        this.scope.noteOutside(value);
        return value;
      }
    }
    if (!fallback) return undefined;
    const value = this.#value(fallback, canSkip);
    const mayBeConcealed =
      !outside && this.scope.usedOutside && fallback.some((part) => typeof part !== "string");
    return mayBeConcealed && pipes.length > 0 ? CONCEALED : value;
  }

  #option(path: Path): ReturnType<PlaceholderScope["option"]> {
    try {
      return this.scope.option(path);
    } catch (error) {
      // Each link of a chain may nest defaults or slots up to the limit, and together they can fill the stack.
      if (error instanceof RangeError) this.scope.exceed(this.path, "nesting");
      throw error;
    }
  }

  /** Runs a step whose errors don't know which string they are for. */
  #placed(step: () => Json | undefined): Json | undefined {
    try {
      return step();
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
