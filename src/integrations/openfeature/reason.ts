import { StandardResolutionReasons as Reason } from "@openfeature/server-sdk";
import type { Variant } from "../../catalog/experiment.js";
import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { setterOf, trace } from "../../merge/trace.js";
import type { Layer } from "../../model/layer.js";
import type { Path } from "../../model/path.js";
import type { Snapshot } from "../../provider/snapshot.js";
import type { Reader } from "../../read/reader.js";
import { Resolution } from "../../resolve/resolution.js";
import type { Choice } from "../../select/choice.js";

interface Why {
  readonly reason: string;
  readonly variant?: string;
}

function split({ assignment }: Variant): Why {
  return { reason: Reason.SPLIT, variant: assignment.variant };
}

/** Notes each option that a value is read from. */
class Following extends Resolution {
  readonly paths: Path[] = [];

  override option(path: Path): ReturnType<Resolution["option"]> {
    this.paths.push(path);
    return super.option(path);
  }
}

/** A path, and those that its placeholders lead to. */
function pathsBehind({ catalog, rules }: Reader, layers: readonly Layer[], path: Path): readonly Path[] {
  if (!catalog.keys.refersToOptions(String(path[0]))) return [path];
  const following = new Following(layers, rules);
  following.option(path);
  return following.paths;
}

/** Why a path has its value, going by the last layer to have a part in it. */
export function reasonFor(
  snapshot: Snapshot,
  { features, overrides, variants = [] }: Choice,
  path: Path,
): Why {
  const layers = snapshot.reader.layersOf(features, overrides);
  const paths = pathsBehind(snapshot.reader, layers, path);
  const setters = paths.map((each) => setterOf(layers, each)?.layer);
  const layer = layers.findLast((each) => setters.includes(each));
  if (overrides && layer === overrides) return { reason: Reason.TARGETING_MATCH };

  const chosen = features.findLast((feature) => expand([feature]).some((each) => each.layer === layer));
  if (chosen) {
    const count = (list: readonly Feature[]): number => list.filter((each) => each === chosen).length;
    const isRequested = count(features) > count(variants.flatMap((each) => each.features));
    const variant = isRequested ? undefined : variants.findLast((each) => each.features.includes(chosen));
    return variant ? split(variant) : { reason: Reason.TARGETING_MATCH, variant: chosen.name };
  }

  // A control keeps the default because of its assignment, and analytics must count it to have a comparison.
  const { experiments, keys } = snapshot.catalog;
  const setsPath = (variant: Variant): boolean =>
    expand(variant.features).some(({ layer }) =>
      paths.some((each) => trace([layer], each).depth === each.length),
    );
  const decider = experiments.findLast(
    (each) => each.variants.some((variant) => variants.includes(variant)) && each.variants.some(setsPath),
  );
  const control = decider?.variants.find((variant) => variants.includes(variant));
  if (control) return split(control);
  return { reason: keys.plan(String(path[0]))?.features.length ? Reason.DEFAULT : Reason.STATIC };
}
