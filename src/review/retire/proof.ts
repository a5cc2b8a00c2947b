import type { Feature } from "../../catalog/feature.js";
import { expand } from "../../catalog/imports.js";
import { problemAt } from "../../model/content.js";
import { clip } from "../../model/display.js";
import { Findings, type Problem } from "../../model/error.js";
import type { Json } from "../../model/json.js";
import { formatPath, type Path } from "../../model/path.js";
import { quote } from "../../model/text.js";
import type { Snapshot } from "../../provider/snapshot.js";
import { differences } from "../differences.js";
import { Excerpt, type Side } from "../excerpt.js";
import { placeWords } from "../life/audience-words.js";
import type { Environment } from "../life/reach.js";
import type { World } from "./afterwards.js";
import { allDefaults, type Task } from "./new-data.js";
import { type Situation, Situations } from "./situations.js";
import { reaches } from "./written-options.js";

/** More would say the same again, and the search for them may be long. */
const MOST_CHANGES = 20;

interface Reading {
  readonly value?: Json;
  readonly error?: string;
}

interface Change {
  readonly path: Path;
  readonly words: string;
  readonly situation: Situation;
  /** The features that applied before. */
  readonly applied: readonly Feature[];
}

function sideOf(snapshot: Snapshot, features: readonly Feature[]): Side {
  return { snapshot, applied: features.flatMap(({ name }) => snapshot.catalog.names.find(name) ?? []) };
}

function read({ snapshot: { catalog, reader }, applied }: Side, key: string): Reading {
  if (!catalog.keys.has(key)) return {};
  const findings = new Findings();
  const value = findings.attempt(() => reader.readApplied(key, applied) as Json);
  return { value, error: findings.errors[0]?.message };
}

function valueWords(value: Json | undefined): string {
  return value === undefined ? "nothing" : clip(JSON.stringify(value), 80);
}

function changesBetween(key: string, before: Reading, after: Reading): Pick<Change, "path" | "words">[] {
  if (before.error && after.error) return [];
  if (before.error) return [{ path: [key], words: "would stop failing to be read" }];
  if (after.error)
    return [{ path: [key], words: `could no longer be read (${after.error.replace(/\.$/, "")})` }];
  return differences(before.value, after.value, [key]).map((each) => ({
    path: each.path,
    words: `would change from ${valueWords(each.before)} to ${valueWords(each.after)}`,
  }));
}

/** Reads one environment before and after. Features are those of the task's catalog, and are matched by name. */
class Comparison {
  readonly situations: Situations;
  readonly #keys: readonly string[];
  readonly #seen = new Set<string>();

  constructor(
    readonly task: Task,
    readonly world: World,
    now: number,
  ) {
    this.situations = new Situations(task, world.environment, now);
    this.#keys = this.#keysAffectedBy([task.feature], world.before.catalog.keys.names());
  }

  /** Each change once, in the first of these situations that has it. */
  changesIn(situations: Iterable<Situation>): Change[] {
    const changes: Change[] = [];
    for (const situation of situations) {
      if (changes.length >= MOST_CHANGES) break;
      changes.push(...this.#compare(situation));
    }
    return changes;
  }

  #keysAffectedBy(features: readonly Feature[], keys: readonly string[]): string[] {
    // A feature has the same id in every environment.
    const { catalog } = this.world.before;
    return keys.filter((key) => features.some((each) => catalog.keys.plan(key)?.isAffectedBy(each)));
  }

  *#compare(situation: Situation): Iterable<Change> {
    const { before, after } = this.world;
    const brought = situation.causes.flatMap(({ features }) => features);
    const keys =
      situation.causes.length > 0
        ? this.#keysAffectedBy(brought, this.#keys)
        : [...new Set([...before.catalog.keys.names(), ...after.catalog.keys.names()])];
    if (keys.length === 0) return;
    const selected = this.situations.selectedIn(situation);
    const isOn = (feature: Feature): boolean => !this.situations.isKilledIn(situation, feature);
    const applied = expand(selected, isOn);
    const remaining = expand(selected, (each) => each !== this.task.feature && isOn(each));
    const sides = [sideOf(before, applied), sideOf(after, remaining)];
    // What no feature touches is compared in the situation that has no causes.
    const excerpt = situation.causes.length > 0 ? new Excerpt(sides) : undefined;
    for (const key of keys) {
      const readings =
        excerpt?.read(key)?.map((value) => ({ value })) ?? sides.map((side) => read(side, key));
      for (const change of changesBetween(key, ...(readings as [Reading, Reading]))) {
        const id = JSON.stringify(change);
        if (!this.#seen.has(id)) yield { ...change, situation, applied };
        this.#seen.add(id);
      }
    }
  }
}

/** The place that a person should look at, and what to do there. */
function blame(
  { catalog, feature, action }: Task,
  { path, applied, situation }: Change,
  message: string,
): Problem {
  const name = quote(feature.name);
  const moved = expand([feature]);
  const sets = (each: Feature): boolean => !moved.includes(each) && reaches(each.parts.options, path);
  const importer = [...allDefaults(catalog), ...applied].findLast(({ imports }) => imports.includes(feature));
  if (action === "drop" && importer) {
    const hint = `This file imports ${name}. Copy into it the options that it needs, and remove the import.`;
    return problemAt(importer.document, ["imports", importer.imports.indexOf(feature)], message, hint);
  }
  const assigner = situation.causes.find(({ features }) => features.includes(feature));
  if (action === "drop" && assigner?.experiment) {
    const hint = `This variant would lose ${name}. End the experiment before you drop the feature.`;
    return problemAt(assigner.experiment.document, ["variants", assigner.variant as number], message, hint);
  }
  const rival = applied.findLast(sets) ?? expand(allDefaults(catalog)).findLast(sets);
  const setter = rival ?? moved.find(({ parts }) => reaches(parts.options, path)) ?? feature;
  const hint = rival
    ? `The order of this file and ${name} matters here. Make the two agree, or take the option out of one.`
    : "Move this option by hand first.";
  return problemAt(setter.document, ["options", ...path], message, hint);
}

function sentence(
  { path, words, situation }: Change,
  environments: readonly Environment[] | undefined,
): string {
  const { causes, killed } = situation;
  const parts = [...causes.map((cause) => cause.words), ...(killed ? [`${quote(killed.name)} killed`] : [])];
  const who = parts.length > 0 ? `With ${parts.join(" and ")}` : "For everybody";
  return `${[who, placeWords(environments)].filter(Boolean).join(" ")}, ${formatPath(path)} ${words}.`;
}

/** A change that several environments have is told once. */
function problemsOf(task: Task, found: readonly (readonly [World, readonly Change[]])[]): Problem[] {
  const groups = new Map<string, { change: Change; environments: Environment[] }>();
  for (const [{ environment }, changes] of found) {
    for (const change of changes) {
      const id = sentence(change, undefined);
      groups.set(id, { change, environments: [...(groups.get(id)?.environments ?? []), environment] });
    }
  }
  const problems = [...groups.values()]
    .slice(0, MOST_CHANGES)
    .map(({ change, environments }) =>
      blame(task, change, sentence(change, environments.length < found.length ? environments : undefined)),
    );
  const more = { message: `Only the first ${MOST_CHANGES} changes are listed.` };
  return groups.size >= MOST_CHANGES ? [...problems, more] : problems;
}

interface Proof {
  /** There are none if nobody's options change. */
  readonly changes: readonly Problem[];
  /** What changes only for code that requests two features together. */
  readonly caveats: readonly Problem[];
}

export function prove(task: Task, worlds: readonly World[], now: number): Proof {
  const comparisons = worlds.map((world) => new Comparison(task, world, now));
  const search = (choose: (situations: Situations) => Iterable<Situation>): Problem[] =>
    problemsOf(
      task,
      comparisons.map((each) => [each.world, each.changesIn(choose(each.situations))]),
    );
  const changes = search((situations) => situations.all());
  return { changes, caveats: changes.length > 0 ? [] : search((situations) => situations.requestedPairs()) };
}
