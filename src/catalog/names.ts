import type { Reject } from "../model/content.js";
import { problemAt } from "../model/content.js";
import type { Findings } from "../model/error.js";
import type { Path } from "../model/path.js";
import { didYouMean, foldName, quote } from "../model/text.js";
import type { Feature } from "./feature.js";

/** Clients choose spellings, so only this many are remembered. */
const MOST_LEARNED = 10_000;

/** Finds a feature by its name or an alias, in any letter case or normal form. */
export class NameIndex {
  readonly #folded = new Map<string, Feature>();
  /** Spellings that have been asked for, so that a read needn't fold them again. An object is quicker than a Map. */
  readonly #spellings: Record<string, Feature | undefined> = Object.create(null);
  #learned = 0;
  /** No spelling of any name is longer than this. */
  #longest = 0;
  readonly #features: readonly Feature[];

  constructor(features: readonly Feature[], findings: Findings) {
    this.#features = features;
    const claim = (feature: Feature, kind: string, name: string, path: Path): void => {
      const folded = foldName(name);
      // The longest spelling is fully decomposed, and each of its characters may take two code units.
      this.#longest = Math.max(this.#longest, folded.normalize("NFD").length * 2);
      const holder = this.#folded.get(folded) ?? feature;
      this.#folded.set(folded, holder);
      if (holder === feature) return;
      const message = `The ${kind} ${quote(name)} is already taken by ${holder.document.file}.`;
      const hint = "Rename one of them. Names and aliases match without regard to case.";
      findings.errors.push(problemAt(feature.document, path, message, hint));
    };
    for (const feature of features) claim(feature, "name", feature.name, []);
    for (const feature of features) {
      for (const [index, alias] of (feature.parts.metadata.aliases ?? []).entries()) {
        claim(feature, "alias", alias, ["metadata", "aliases", index]);
      }
    }
  }

  find(name: string): Feature | undefined {
    if (typeof name !== "string" || name.length > this.#longest) return undefined;
    return this.#spellings[name] ?? this.#learn(name);
  }

  /** A hint that names the nearest feature, if one is near. */
  suggest(name: string): string | undefined {
    if (name.length > this.#longest + 8) return undefined;
    const ending = `/${name.toLowerCase()}`;
    const spellings = this.#features.flatMap((feature) => [
      feature.name,
      ...(feature.parts.metadata.aliases ?? []),
    ]);
    const inFolder = spellings.find((each) => each.toLowerCase().endsWith(ending));
    return inFolder ? `Did you mean ${quote(inFolder)}?` : didYouMean(name, spellings);
  }

  /** The features that a list in a file names. */
  findAll(names: readonly string[], path: Path, reject: Reject): Feature[] {
    return names.flatMap((name, index) => {
      const feature = this.find(name);
      if (!feature) reject([...path, index], `There is no feature named ${quote(name)}.`, this.hintFor(name));
      return feature ?? [];
    });
  }

  /** What to tell someone who asked for a name that no feature has. */
  hintFor(name: string): string {
    return this.suggest(name) ?? "`optifold list` shows the names.";
  }

  #learn(name: string): Feature | undefined {
    const feature = this.#folded.get(foldName(name));
    if (feature && this.#learned++ < this.#folded.size + MOST_LEARNED) this.#spellings[name] = feature;
    return feature;
  }
}
