import { LIMITS, type Limit } from "../model/limits.js";

/** A text, and the same text with whatever must not be scanned for slots blanked out. */
export interface Scannable {
  readonly text: string;
  readonly mask: string;
}

export function opaque(text: string): Scannable {
  return { text, mask: "\0".repeat(text.length) };
}

export interface Delimiters {
  readonly start: string;
  readonly end: string;
}

/** The delimiters in force, given the template and whichever of the two its object sets. */
export function delimitersOf(template: string, start?: string, end?: string): Delimiters {
  const angled =
    start === "<<" || end === ">>" || (start !== "{{" && end !== "}}" && holdsAngledSlot(template));
  const usual = angled ? ANGLES : BRACES;
  return { start: start ?? usual.start, end: end ?? usual.end };
}

const ANGLES: Delimiters = Object.freeze({ start: "<<", end: ">>" });
const BRACES: Delimiters = Object.freeze({ start: "{{", end: "}}" });

export function holdsSlot(template: string, { start, end }: Delimiters): boolean {
  const at = template.indexOf(start);
  return at >= 0 && template.includes(end, at + start.length + 1);
}

/** Within one line, or a heredoc and a later redirection in a prompt would pass for a slot. */
function holdsAngledSlot(template: string): boolean {
  return template.includes(ANGLES.start) && template.split("\n").some((line) => holdsSlot(line, ANGLES));
}

/** What filling needs from the resolver. */
export interface SlotScope extends Delimiters {
  /** The value for a slot, or `undefined` to leave the slot as written. */
  valueOf(name: string): Scannable | undefined;
  cycle(names: readonly string[]): never;
  exceed(limit: Limit): never;
}

/** Text that stands for the range `from` to `to` of a template. */
interface Splice {
  readonly from: number;
  readonly to: number;
  readonly text: string;
  readonly depth: number;
}

/** Fills the slots of one slot string. Each value is filled once, however many slots use it. */
export class SlotFiller {
  readonly #scope: SlotScope;
  readonly #filled = new Map<string, { text: string; replacements: number }>();
  readonly #open: string[] = [];
  #replacements = 0;

  constructor(scope: SlotScope) {
    this.#scope = scope;
  }

  fill(template: Scannable): string {
    const splices = this.#scope.start === this.#scope.end ? this.#flat(template) : this.#nested(template);
    return this.#splice(template.text, 0, template.text.length, splices);
  }

  /** Each end delimiter closes the nearest start before it, so inner slots are filled first. */
  #nested({ text, mask }: Scannable): Splice[] {
    const { start, end } = this.#scope;
    const splices: Splice[] = [];
    const starts: number[] = [];
    let nextStart = mask.indexOf(start);
    for (let at = mask.indexOf(end); at >= 0; ) {
      for (
        ;
        nextStart >= 0 && nextStart + start.length <= at;
        nextStart = mask.indexOf(start, nextStart + 1)
      ) {
        starts.push(nextStart);
      }
      const from = starts.pop();
      if (from === undefined) {
        at = mask.indexOf(end, at + 1);
        continue;
      }
      // In <<<, two starts overlap and only one can open a slot.
      while ((starts.at(-1) ?? -start.length) + start.length > from) starts.pop();
      const inner = splices.splice(splices.findLastIndex((splice) => splice.from < from) + 1);
      const depth = inner.reduce((most, splice) => Math.max(most, splice.depth), 0) + 1;
      if (depth > LIMITS.nesting) this.#scope.exceed("nesting");
      const name = this.#splice(text, from + start.length, at, inner);
      const to = at + end.length;
      splices.push({ from, to, text: this.#lookUp(name) ?? start + name + end, depth });
      if (nextStart >= 0 && nextStart < to) nextStart = mask.indexOf(start, to);
      at = mask.indexOf(end, to);
    }
    return splices;
  }

  /** Equal delimiters can't nest, and the end of an unknown slot may be the start of a known one. */
  #flat({ text, mask }: Scannable): Splice[] {
    const mark = this.#scope.start;
    const splices: Splice[] = [];
    for (let from = mask.indexOf(mark); from >= 0; ) {
      const at = mask.indexOf(mark, from + mark.length);
      if (at < 0) break;
      const value = this.#lookUp(text.slice(from + mark.length, at));
      if (value !== undefined) splices.push({ from, to: at + mark.length, text: value, depth: 1 });
      from = mask.indexOf(mark, value === undefined ? from + 1 : at + mark.length);
    }
    return splices;
  }

  #lookUp(name: string): string | undefined {
    let filled = this.#filled.get(name);
    if (filled) {
      this.#replacements += filled.replacements;
    } else {
      if (this.#open.includes(name)) this.#scope.cycle([...this.#open.slice(this.#open.indexOf(name)), name]);
      const value = this.#scope.valueOf(name);
      if (!value) return undefined;
      if (this.#open.push(name) > LIMITS.nesting) this.#scope.exceed("nesting");
      const before = this.#replacements++;
      filled = { text: this.fill(value), replacements: this.#replacements - before };
      this.#open.pop();
      this.#filled.set(name, filled);
    }
    if (this.#replacements > LIMITS.slotReplacements) this.#scope.exceed("slotReplacements");
    return filled.text;
  }

  #splice(text: string, from: number, to: number, splices: readonly Splice[]): string {
    let result = "";
    let at = from;
    for (const splice of splices) {
      result += text.slice(at, splice.from) + splice.text;
      at = splice.to;
      if (result.length > LIMITS.stringLength) break;
    }
    if (result.length + (to - at) > LIMITS.stringLength) this.#scope.exceed("stringLength");
    return result + text.slice(at, to);
  }
}
