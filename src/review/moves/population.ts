import type { Problem } from "../../model/error.js";
import { parsePointer } from "../../model/path.js";
import { Choice } from "../../select/choice.js";
import { requestFrom } from "../../select/request.js";
import { idOf } from "../../targeting/bucketing.js";
import { followPointer } from "../../targeting/request-values.js";
import { areAlike, both, type Comparison, type Subject } from "./comparison.js";
import { isRetyped, type PointerUse, pointersIn } from "./pointers.js";

interface FeatureCounts {
  readonly name: string;
  gained: number;
  lost: number;
}

interface ExperimentCounts {
  readonly name: string;
  joined: number;
  left: number;
  /** From one variant to another. */
  moved: number;
}

/** How many requests move. It lists only the features and experiments that move some. */
export interface Population {
  readonly size: number;
  readonly features: readonly Readonly<FeatureCounts>[];
  readonly experiments: readonly Readonly<ExperimentCounts>[];
}

/** Puts requests to both revisions as a provider would, and counts those whose answers differ. */
export class Headcount {
  #size = 0;
  readonly #features: readonly FeatureCounts[];
  readonly #experiments: readonly ExperimentCounts[];
  /** The pointers that matter, until a request has a value there. */
  readonly #unseen = new Map<string, PointerUse & { readonly keys: readonly string[] }>();

  constructor(readonly comparison: Comparison) {
    // What both revisions decide by one formula can't differ, so a large directory costs no more than its change.
    const atStake = (kind: Subject["kind"], name: string): boolean => {
      const { environment } = comparison.sides[1].catalog;
      const sides = comparison.outcomes({ kind, name }, { environment, now: comparison.now });
      const uses = pointersIn(sides);
      if (areAlike(sides) && !uses.some((use) => isRetyped(use, comparison))) return false;
      for (const use of uses) {
        if (use.use !== "unit" && this.#unseen.has(use.pointer)) continue;
        this.#unseen.set(use.pointer, { ...use, keys: parsePointer(use.pointer) ?? [] });
      }
      return true;
    };
    this.#features = comparison
      .names("features")
      .filter((name) => atStake("feature", name))
      .map((name) => ({ name, gained: 0, lost: 0 }));
    this.#experiments = comparison
      .names("experiments")
      .filter((name) => atStake("experiment", name))
      .map((name) => ({ name, joined: 0, left: 0, moved: 0 }));
  }

  count(constraints: object): void {
    this.#size++;
    const { sides, now } = this.comparison;
    const options = { constraints, now, experiments: true };
    const choices = both(
      sides,
      ({ catalog }) => new Choice(catalog, requestFrom(catalog, [], options, false)),
    );
    for (const counts of this.#features) {
      const [had, has] = both(sides, ({ features }, index) => {
        const feature = features.get(counts.name);
        return feature !== undefined && choices[index].isEnabled(feature);
      });
      if (had !== has) counts[has ? "gained" : "lost"]++;
    }
    for (const counts of this.#experiments) {
      const [from, to] = both(sides, ({ experiments }, index) => {
        const experiment = experiments.get(counts.name);
        return experiment && choices[index].variantOf(experiment)?.assignment.variant;
      });
      if (from !== to) counts[from === undefined ? "joined" : to === undefined ? "left" : "moved"]++;
    }
    for (const { pointer, use, keys } of this.#unseen.values())
      if (this.#canUse(followPointer(constraints, keys), pointer, use)) this.#unseen.delete(pointer);
  }

  get population(): Population {
    return {
      size: this.#size,
      features: this.#features.filter(({ gained, lost }) => gained + lost > 0),
      experiments: this.#experiments.filter(({ joined, left, moved }) => joined + left + moved > 0),
    };
  }

  /** A population of the wrong shape would otherwise just seem not to move. */
  warningsAbout(file: string): Problem[] {
    if (this.#size === 0)
      return [{ file, message: "The population has no requests.", hint: "Check the export that wrote it." }];
    return Array.from(this.#unseen.values(), ({ pointer, use, keys }) => {
      const type = this.comparison.typesOf(pointer).findLast(Boolean);
      const wanted = use === "unit" ? "an id" : type ? `a value of the type ${type.name}` : "a value";
      const example = keys.reduceRight((inner, key) => `{${JSON.stringify(key)}:${inner}}`, "…");
      return {
        file,
        message: `No line has ${wanted} at ${pointer}, so the counts may not be those of real requests.`,
        hint: `Give each line the constraints that your service passes, as in ${example}.`,
      };
    });
  }

  #canUse(value: unknown, pointer: string, use: string): boolean {
    if (use === "unit") return idOf(value) !== undefined;
    const types = this.comparison.typesOf(pointer);
    return (
      value !== undefined && value !== null && types.some((type) => !type || type.read(value) !== undefined)
    );
  }
}
