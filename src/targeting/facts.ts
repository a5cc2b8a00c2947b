import { pathId } from "../model/path.js";
import { followPointer } from "./request-values.js";

/** One thing that targeting needs from a request: the value at a pointer, in one form. */
export class Attribute<T = unknown> {
  constructor(
    readonly index: number,
    readonly pointer: readonly string[],
    /** Gives something that doesn't change when the caller edits the value. */
    readonly convert: (value: unknown) => T | undefined,
  ) {}

  /** `undefined` if the value is missing, as it is when the app's own code throws. */
  takeFrom(constraints: object): T | undefined {
    try {
      const value = followPointer(constraints, this.pointer);
      return value === undefined ? undefined : this.convert(value);
    } catch {
      return undefined;
    }
  }
}

/** All that the files of one catalog ask about requests. */
export class Attributes {
  readonly all: Attribute[] = [];
  readonly #byName = new Map<string, Attribute>();

  /** Tests that ask for the same form of the same pointer share one attribute. */
  of<T>(pointer: readonly string[], form: string, convert: (value: unknown) => T | undefined): Attribute<T> {
    const name = pathId([form, ...pointer]);
    let attribute = this.#byName.get(name);
    if (!attribute) {
      attribute = new Attribute(this.all.length, pointer, convert);
      this.#byName.set(name, attribute);
      this.all.push(attribute);
    }
    return attribute as Attribute<T>;
  }
}

/** What is known about one request. */
export class Facts {
  readonly #taken: unknown[] | undefined;
  /** Where nothing was taken at once: the latest attribute and its value, as conditions tend to ask about the same one. */
  #latest: Attribute | undefined;
  #latestValue: unknown;
  /** The answers of the segments that are worth remembering. */
  segments: Map<object, boolean> | undefined;

  /** With `attributes`, their values are taken at once, for a selection that outlives the call. */
  constructor(
    readonly constraints: object,
    attributes?: Attributes,
  ) {
    if (attributes === undefined) return;
    const { all } = attributes;
    const taken = new Array<unknown>(all.length);
    for (let index = 0; index < all.length; index++)
      taken[index] = (all[index] as Attribute).takeFrom(constraints);
    this.#taken = taken;
  }

  get<T>(attribute: Attribute<T>): T | undefined {
    const taken = this.#taken;
    if (taken !== undefined) return taken[attribute.index] as T | undefined;
    if (attribute !== this.#latest) {
      this.#latestValue = attribute.takeFrom(this.constraints);
      this.#latest = attribute;
    }
    return this.#latestValue as T | undefined;
  }
}
