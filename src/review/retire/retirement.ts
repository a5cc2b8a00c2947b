import type { Feature } from "../../catalog/feature.js";
import { locate } from "../../load/location.js";
import { problemAt } from "../../model/content.js";
import type { Problem } from "../../model/error.js";
import { quote } from "../../model/text.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { Standing } from "../life/standing.js";
import { blindSpots } from "../usage/blind-spots.js";
import { findReferences } from "../usage/references.js";
import { loadAfterwards, type World } from "./afterwards.js";
import { Edits } from "./edits.js";
import type { Action, Task } from "./new-data.js";
import { notesOn } from "./notes.js";
import { prove } from "./proof.js";
import { changedAudiences } from "./requiring-rules.js";
import { standingIn } from "./situations.js";
import { keysStillRead, markedPersistent, namedByCode, namedByExperiments } from "./still-named.js";

interface Surroundings {
  readonly directories: readonly string[];
  /** Stands in for each directory's own schema for the files. */
  readonly schema: string | undefined;
  /** Where source code is; by default the working directory. */
  readonly paths: readonly string[];
  readonly now: number;
}

/** What retiring a feature would do, and what speaks against it. */
export interface Retirement extends Pick<Edits, "changes" | "pastes" | "comments"> {
  /** How many files of source code were searched. */
  readonly searched: number;
  /** What --force overrules. */
  readonly objections: readonly Problem[];
  /** What --force doesn't overrule: the files can't be edited, or wouldn't load. */
  readonly obstacles: readonly Problem[];
  readonly warnings: readonly Problem[];
  readonly notes: readonly Problem[];
}

/** The warnings that a load would gain. */
function newWarnings({ before, after }: World): Problem[] {
  const isOld = ({ file, message }: Problem): boolean =>
    before.warnings.some((each) => each.file === file && each.message === message);
  return after.warnings.filter((warning) => !isOld(warning));
}

/** What keeps the feature's rules from suiting the action. */
function unready({ catalog, feature, action }: Task, now: number): Problem[] {
  const standing = new Standing(catalog, now);
  if (action === "drop") return standing.whyCanBeRolledOut(feature);
  if (!standing.isFinished(feature)) return standing.whyNotFinished(feature);
  // Rules that list every environment finish a feature, and still don't match on a provider that has none.
  const message = `A provider with no environment doesn't always get ${quote(feature.name)}, and would get its options.`;
  const hint = "If that is fine, make a rule that needs no environment give it to everybody.";
  const gaps = standingIn(catalog, undefined, now).whyNotFinished(feature);
  return gaps.slice(0, 1).map((gap) => ({ ...gap, message, hint }));
}

/** A kill also holds back each experiment whose variants would import its feature. */
function heldBack({ catalog, feature }: Task, now: number): Problem[] {
  const { deciders, experiments } = catalog;
  if (!deciders.rolloutOf(feature)?.kills.some(({ until }) => now < until)) return [];
  const standing = new Standing(catalog, now);
  return experiments
    .filter((each) => standing.canAssign(each) && !each.features.includes(feature))
    .filter((each) => deciders.killableIn(each).includes(feature))
    .map(({ name, document }) => {
      const message = `The kill of ${quote(feature.name)} holds back the experiment ${quote(name)}, which would start to assign requests.`;
      return problemAt(document, ["variants"], message, "End the experiment, or pause it with coverage: 0.");
    });
}

/** Works everything out, and writes nothing. `snapshot` has no environment. */
export function planRetirement(
  snapshot: Snapshot,
  feature: Feature,
  action: Action,
  { directories, schema, paths, now }: Surroundings,
): Retirement {
  const { catalog } = snapshot;
  const task: Task = { catalog, feature, action };
  const references = findReferences(catalog, paths, directories);
  const edits = new Edits(
    task,
    directories.map((directory) => locate(directory)),
  );
  const { worlds, problems } = loadAfterwards(
    snapshot,
    edits,
    schema === undefined ? undefined : locate(schema),
  );
  const plain = worlds.find(({ environment }) => environment === undefined);

  const ofRules = unready(task, now);
  const ofNames = [...markedPersistent(task), ...namedByExperiments(task), ...namedByCode(task, references)];
  // Code or an experiment that names a feature can turn it on, whatever its rules say.
  const mayBeOn = action === "drop" && ofNames.length > 0;
  const audiences =
    ofRules.length > 0
      ? changedAudiences(task, "changes")
      : mayBeOn
        ? changedAudiences(task, "may change")
        : [];
  const { changes, caveats } = prove(task, worlds, now);
  return {
    changes: edits.changes,
    pastes: edits.pastes,
    comments: edits.comments,
    searched: references.searched,
    objections: [
      ...ofRules,
      ...ofNames,
      ...audiences,
      ...heldBack(task, now),
      ...keysStillRead(task, worlds, references),
      ...changes,
    ],
    obstacles: [...edits.obstacles, ...problems],
    warnings: [...blindSpots(references), ...(plain ? newWarnings(plain) : []), ...caveats],
    notes: plain ? notesOn(edits, plain.after.catalog, references) : [],
  };
}
