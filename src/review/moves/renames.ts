import type { Document } from "../../model/content.js";
import { foldName } from "../../model/text.js";
import type { Both, Named } from "./comparison.js";

export type SplitKind = "rollout" | "segment" | "experiment";

/** What a file may keep through a rename, the surest sign first. */
type Signs = readonly (string | undefined)[];

function lastName(name: string): string {
  return foldName(name.slice(name.lastIndexOf("/") + 1));
}

function contentOf({ data: { seed, metadata, ...content } }: Document): string {
  return JSON.stringify(content);
}

/** The signs of each file that only this side has. */
function signsOfLoneFiles(kind: SplitKind, side: Named, other: Named, isOld: boolean): Map<string, Signs> {
  if (kind === "rollout") {
    const lone = side.catalog.rollouts.filter(({ feature }) => !other.features.has(feature.name));
    return new Map(
      lone.map(({ feature: { name, parts }, document }) => {
        // The old name may live on as an alias, or in other letter case.
        const newName = isOld ? other.catalog.names.find(name)?.name : name;
        const isEmpty = Object.keys(parts.options).length + parts.imports.length === 0;
        const effect = isEmpty ? undefined : JSON.stringify([parts.options, parts.imports]);
        return [name, [newName, effect, lastName(name), contentOf(document)]];
      }),
    );
  }
  const files = kind === "segment" ? "segments" : "experiments";
  const lone = [...side[files].values()].filter(({ name }) => !other[files].has(name));
  return new Map(
    lone.map((each) => {
      const { name, document } = each;
      const core =
        "variants" in each
          ? each.variants.map(({ assignment, features }) => [
              assignment.variant,
              features.map((it) => it.name),
            ])
          : [document.data.members, document.data.unit];
      return [name, [foldName(name), contentOf(document), lastName(name), JSON.stringify(core)]];
    }),
  );
}

/** For each added file that looks like a removed one, the removed one's name. Git records no renames either. */
export function renamesOf(kind: SplitKind, [before, after]: Both<Named>): Map<string, string> {
  const removed = signsOfLoneFiles(kind, before, after, true);
  const added = signsOfLoneFiles(kind, after, before, false);
  const renames = new Map<string, string>();
  for (const rank of [...added.values()][0]?.keys() ?? []) {
    const bySign = new Map<string | undefined, string[]>();
    for (const [name, signs] of removed) bySign.set(signs[rank], [...(bySign.get(signs[rank]) ?? []), name]);
    bySign.delete(undefined);
    for (const [name, signs] of added) {
      const candidates = bySign.get(signs[rank]) ?? [];
      const best = candidates.findIndex((each) => lastName(each) === lastName(name));
      const [old] = candidates.splice(Math.max(best, 0), 1);
      if (old === undefined) continue;
      renames.set(name, old);
      removed.delete(old);
      added.delete(name);
    }
  }
  return renames;
}
