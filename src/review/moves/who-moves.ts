import type { Experiment } from "../../catalog/experiment.js";
import type { Rollout } from "../../catalog/rollout.js";
import type { Problem } from "../../model/error.js";
import { compareText } from "../../model/text.js";
import type { Split } from "../../targeting/shares.js";
import type { Change } from "../diff/compare.js";
import { Answers } from "./answers.js";
import { type Both, both, type Comparison, type Named, type Subject } from "./comparison.js";
import { NO } from "./formula.js";
import { broughtBy, type KillReach, reachOfKill } from "./kill-reach.js";
import { type Move, movesOf } from "./moves.js";
import { isRetyped, pointersIn } from "./pointers.js";
import { renamesOf, type SplitKind } from "./renames.js";
import { reshufflesOfExperiment, reshufflesOfRollout, reshufflesOfSegment } from "./reshuffles.js";

/** What an experiment's variant starts or stops bringing to the ids that stay in it. */
export interface VariantFeatures {
  readonly name: string;
  readonly added: readonly string[];
  readonly removed: readonly string[];
}

/** A change, with whom it moves if it is to a rollout, a segment or an experiment. */
export interface MovingChange extends Change {
  readonly moves?: readonly Move[];
  /** For whom the feature is now killed (`gained`) or no longer killed (`lost`), and what else that touches. */
  readonly kill?: KillReach & { readonly moves: readonly Move[] };
  readonly variants?: readonly VariantFeatures[];
  /** The features without a rollout that a feature starts or stops bringing, directly or through its imports. */
  readonly imports?: Omit<VariantFeatures, "name">;
  /** The removed file that this added one looks like. */
  readonly renamedFrom?: string;
  readonly warnings?: readonly Problem[];
}

type Findings = Omit<MovingChange, keyof Change>;

function rolloutOf({ catalog, features }: Named, name: string): Rollout | undefined {
  const feature = features.get(name);
  return feature && catalog.deciders.rolloutOf(feature);
}

function killOf(name: string, answers: Answers): Findings {
  const { comparison } = answers;
  const feature = comparison.sides[1].features.get(name);
  // A kill that goes with its feature brings the feature back for nobody.
  const moves = feature ? movesOf({ kind: "kill", name }, answers) : [];
  if (!feature || moves.length === 0) return {};
  const [before, after] = comparison.sides;
  const { catalog, features } = after.catalog.deciders.hasKills(feature) ? after : before;
  return { kill: { moves, ...reachOfKill(features.get(name) ?? feature, catalog) } };
}

function variantFeaturesOf(experiments: Both<Experiment>): Findings {
  const [before, after] = both(
    experiments,
    ({ variants }) =>
      new Map(
        variants.map(({ assignment, features }) => [assignment.variant, features.map(({ name }) => name)]),
      ),
  );
  const variants = [...after].flatMap(([name, current]) => {
    const old = before.get(name) ?? current;
    const added = current.filter((each) => !old.includes(each));
    const removed = old.filter((each) => !current.includes(each));
    return added.length + removed.length > 0 ? [{ name, added, removed }] : [];
  });
  return variants.length > 0 ? { variants } : {};
}

/** An import that has no rollout has no moves of its own, so it is told with its importer. */
function importsOf(name: string, comparison: Comparison): Findings {
  const [before, after] = both(comparison.sides, ({ features, catalog }) => {
    const feature = features.get(name);
    return feature && broughtBy(feature, catalog);
  });
  if (!before || !after) return {};
  const onlyIn = (names: readonly string[], others: readonly string[]): string[] =>
    names.filter((each) => !others.includes(each) && !comparison.sides.some((side) => rolloutOf(side, each)));
  const [started, stopped] = [onlyIn(after, before), onlyIn(before, after)];
  if (started.length + stopped.length === 0) return {};
  const isGiven = both(comparison.outcomes({ kind: "feature", name }), (side) => side.get("") !== NO);
  const added = isGiven[1] ? started : [];
  const removed = isGiven[0] ? stopped : [];
  return added.length + removed.length > 0 ? { imports: { added, removed } } : {};
}

function findingsOn(kind: SplitKind, name: string, oldName: string | undefined, answers: Answers): Findings {
  const { sides, now } = answers.comparison;
  const inBoth = <T>(find: (side: Named, name: string) => T | undefined): Both<T> | undefined => {
    const [before, after] = [find(sides[0], oldName ?? name), find(sides[1], name)];
    return before && after && [before, after];
  };
  const moves = movesOf({ kind: kind === "rollout" ? "feature" : kind, name }, answers);
  // A likeness is only a guess, so it is told only where it bears on the ids.
  const told = (splits: Both<Split> | undefined, warnings: readonly Problem[] = []): Findings => {
    const bears = splits && (warnings.length > 0 || splits[0].seed.text === splits[1].seed.text);
    return { moves, warnings, ...(bears && oldName !== undefined && { renamedFrom: oldName }) };
  };
  if (kind === "rollout") {
    const rollouts = inBoth(rolloutOf);
    return {
      ...told(rollouts, rollouts && reshufflesOfRollout(rollouts, now, oldName)),
      ...killOf(name, answers),
    };
  }
  if (kind === "segment") {
    const segments = inBoth((side, each) => side.segments.get(each));
    return told(
      segments && both(segments, ({ split }) => split),
      segments && reshufflesOfSegment(segments, oldName),
    );
  }
  const experiments = inBoth((side, each) => side.experiments.get(each));
  const warnings = experiments && reshufflesOfExperiment(experiments, now, oldName);
  return { ...told(experiments, warnings), ...(experiments && variantFeaturesOf(experiments)) };
}

function retypingWarnings(comparison: Comparison): Problem[] {
  const subjects = (["feature", "segment", "experiment"] as const).flatMap((kind) =>
    comparison.names(`${kind}s`).map((name): Subject => ({ kind, name })),
  );
  const uses = pointersIn(subjects.map((subject) => comparison.outcomes(subject)[0]));
  const pointers = new Set(uses.filter((use) => isRetyped(use, comparison)).map(({ pointer }) => pointer));
  return [...pointers].sort(compareText).map((pointer) => ({
    message: `${pointer} is declared differently, so its values may be read differently. The shares leave that out.`,
    hint: "Who moves by it depends on the values that requests send. Count them with --population.",
  }));
}

/** Says who moves under each change, and adds the unchanged rollouts, segments and experiments that move somebody. */
export function withMoves(changes: readonly Change[], comparison: Comparison): MovingChange[] {
  const all = new Map<string, MovingChange>(
    changes.map((change) => [`${change.kind} ${change.name}`, change]),
  );
  const affected: MovingChange[] = [];
  const answers = new Answers(comparison);
  const names: Record<SplitKind, string[]> = {
    segment: comparison.names("segments"),
    rollout: comparison
      .names("features")
      .filter((name) => comparison.sides.some((side) => rolloutOf(side, name))),
    experiment: comparison.names("experiments"),
  };
  for (const kind of ["segment", "rollout", "experiment"] as const) {
    const renames = renamesOf(kind, comparison.sides);
    for (const name of names[kind]) {
      const findings = findingsOn(kind, name, renames.get(name), answers);
      const change = all.get(`${kind} ${name}`);
      if (change) all.set(`${kind} ${name}`, { ...change, ...findings });
      else if (findings.moves?.length || findings.kill)
        affected.push({ kind, name, status: "affected", written: [], resolved: [], errors: [], ...findings });
    }
  }
  for (const change of changes) {
    if (change.kind === "feature" && change.status === "changed" && change.name !== undefined)
      all.set(`feature ${change.name}`, { ...change, ...importsOf(change.name, comparison) });
  }
  const declaring = changes.find(({ kind }) => kind === "constraints");
  if (declaring)
    all.set(`constraints ${declaring.name}`, { ...declaring, warnings: retypingWarnings(comparison) });
  const known = [...all.values()];
  const isEffect = ({ status }: Change): boolean => status === "affected";
  return [...known.filter((change) => !isEffect(change)), ...affected, ...known.filter(isEffect)];
}
