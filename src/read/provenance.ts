import type { Experiment } from "../catalog/experiment.js";
import { expand } from "../catalog/imports.js";
import { setterOf, trace } from "../merge/trace.js";
import type { Layer } from "../model/layer.js";
import type { Path } from "../model/path.js";
import { Resolution } from "../resolve/resolution.js";
import type { Reader } from "./reader.js";

/** Notes each option that a value is read from. */
class Following extends Resolution {
  readonly paths: Path[] = [];

  override option(path: Path): ReturnType<Resolution["option"]> {
    this.paths.push(path);
    return super.option(path);
  }
}

/** What has been found out about one path so far. */
interface Notes {
  below?: Map<string | number, Notes>;
  behind?: readonly Path[];
  setter?: Layer | null;
  holdsOutside?: boolean;
  experiments?: Map<Experiment, boolean>;
}

/**
 * Where the parts of one key's value come from, under one list of layers. Each answer is worked out once and kept,
 * so ask only about paths that the value has.
 */
export class Provenance {
  readonly #notes: Notes = {};
  #resolution: Resolution | undefined;

  constructor(
    readonly reader: Reader,
    readonly layers: readonly Layer[],
    readonly value: unknown,
  ) {}

  /** The last layer to have a part in a path, or in one that its placeholders lead to. */
  setterOf(path: Path): Layer | undefined {
    const notes = this.#notesOn(path);
    if (notes.setter === undefined) {
      const setters = this.#behind(path).map((each) => setterOf(this.layers, each)?.layer);
      notes.setter = this.layers.findLast((each) => setters.includes(each)) ?? null;
    }
    return notes.setter ?? undefined;
  }

  /** Whether any variant of an experiment would have a part in a path. */
  couldBeSetBy(experiment: Experiment, path: Path): boolean {
    const notes = this.#notesOn(path);
    notes.experiments ??= new Map();
    let could = notes.experiments.get(experiment);
    if (could === undefined) {
      could = expand(experiment.features).some(({ layer }) =>
        this.#behind(path).some((each) => trace([layer], each).depth === each.length),
      );
      notes.experiments.set(experiment, could);
    }
    return could;
  }

  /** Whether an outside value may lie at or under a path, or be one of its keys. */
  holdsOutside(path: Path): boolean {
    const notes = this.#notesOn(path);
    if (notes.holdsOutside === undefined) {
      const { rules, schemas } = this.reader;
      this.#resolution ??= new Resolution(this.layers, rules);
      // A schema's transform can move a value to anywhere in its key.
      const reach = schemas.has(String(path[0])) ? path.slice(0, 1) : path;
      const visible = this.#resolution.outsideKeys?.visiblePart(reach) ?? reach;
      notes.holdsOutside = visible.length < reach.length || this.#resolution.option(reach).outside;
    }
    return notes.holdsOutside;
  }

  /** A path, and those that its placeholders lead to. */
  #behind(path: Path): readonly Path[] {
    const { catalog, rules } = this.reader;
    if (!catalog.keys.refersToOptions(String(path[0]))) return [path];
    const notes = this.#notesOn(path);
    if (!notes.behind) {
      const following = new Following(this.layers, rules);
      following.option(path);
      notes.behind = following.paths;
    }
    return notes.behind;
  }

  #notesOn(path: Path): Notes {
    let notes = this.#notes;
    for (let depth = 1; depth < path.length; depth++) {
      const key = path[depth] as string | number;
      notes.below ??= new Map();
      let child = notes.below.get(key);
      if (!child) {
        child = {};
        notes.below.set(key, child);
      }
      notes = child;
    }
    return notes;
  }
}
