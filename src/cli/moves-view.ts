import { visible } from "../model/display.js";
import type { Problem } from "../model/error.js";
import type { Move } from "../review/moves/moves.js";
import type { Clause } from "../review/moves/traits.js";
import type { MovingChange } from "../review/moves/who-moves.js";
import { headingOf } from "./audience-view.js";
import type { Paint } from "./text.js";

/** A verb for several, and for "none". */
type Verb = readonly [plural: string, singular: string];
type Verbs = readonly [gains: Verb, loses: Verb];

const OF_FEATURES: Verbs = [
  ["gain it", "gains it"],
  ["lose it", "loses it"],
];
const OF_KILLS: Verbs = [
  ["have it killed", "has it killed"],
  ["no longer have it killed", "has a kill lifted"],
];
const OF_MEMBERS: Verbs = [
  ["join it", "joins it"],
  ["leave it", "leaves it"],
];
const CHANGES_VARIANT: Verb = ["change variant", "changes variant"];
const ASK_A_POPULATION = "depends on the population";

function joined(parts: readonly string[]): string {
  return parts.length > 1 ? `${parts.slice(0, -1).join(", ")}, and ${parts.at(-1)}` : parts.join("");
}

/** Such as "10% → 25%: 15% of these ids gain it, and none loses it." */
function sharesSentence(move: Move, [gains, loses]: Verbs, whom: string): string {
  if (move.audience === null) return `The conditions are too many to list, so who moves ${ASK_A_POPULATION}.`;
  const all: (readonly [number | null, Verb])[] =
    "joined" in move
      ? [
          [move.joined, gains],
          [move.left, loses],
          [move.moved, CHANGES_VARIANT],
        ]
      : [
          [move.gained, gains],
          [move.lost, loses],
        ];
  const some = all
    .filter(([share]) => share)
    .map(
      ([share, [verb]], index) =>
        `${share === 100 ? "all" : `${share}%`}${index ? "" : ` of ${whom}`} ${verb}`,
    );
  const unknown = all.flatMap(([share, [verb]]) => (share === null ? [verb] : []));
  const none = all.flatMap(([share, [, verb]]) => (share === 0 ? [`none ${verb}`] : []));
  const parts = [
    ...some,
    ...(unknown.length > 0 ? [`how many of ${whom} ${unknown.join(" or ")} ${ASK_A_POPULATION}`] : []),
    // After "all", nobody is left to speak of.
    ...(all.some(([share]) => share === 100) ? [] : none),
  ];
  const [before, after] = move.units.length > 1 ? move.units.map((unit) => ` by ${unit}`) : ["", ""];
  return `${move.before}%${before} → ${move.after}%${after}: ${joined(parts)}.`;
}

function variantLines(move: Move): string[] {
  if (!("variants" in move)) return [];
  const variants = move.variants.filter(({ before, after }) => before > 0 || after > 0);
  return variants.map(({ name, before, after }) => `  ${name}: ${before}% → ${after}%`);
}

/** The clause that only says that there is an id, where "these ids" says as much. */
function idClauseOf({ audience, units }: Move): Clause | undefined {
  const clauses = audience?.filter((clause) => "idAt" in clause && clause.holds) ?? [];
  const wanted = clauses.filter((clause) => "idAt" in clause && units.includes(clause.idAt));
  const candidates = units.length > 0 ? wanted : clauses;
  return candidates.length === 1 ? candidates[0] : undefined;
}

/** What tells a move from others, apart from one clause. */
function keyOf({ environments, from, until, audience }: Move, except: Clause): string {
  return JSON.stringify([environments, from, until, audience?.filter((clause) => clause !== except)]);
}

function movesLines(moves: readonly Move[], verbs: Verbs, environments: number): string[] {
  // Requests without an id are told under the heading of those that have one.
  const withoutIds = new Map(
    moves.flatMap((move) =>
      (move.audience ?? []).flatMap((clause) =>
        "idAt" in clause && !clause.holds && move.units.length === 0
          ? [[clause.idAt + keyOf(move, clause), move] as const]
          : [],
      ),
    ),
  );
  const twinOf = (move: Move, id = idClauseOf(move)): Move | undefined =>
    id && "idAt" in id ? withoutIds.get(id.idAt + keyOf(move, id)) : undefined;
  const told = new Set(moves.map((move) => twinOf(move)));
  return moves
    .filter((move) => !told.has(move))
    .flatMap((move) => {
      const id = idClauseOf(move);
      const heading = headingOf(move, move.audience?.filter((clause) => clause !== id) ?? [], environments);
      const noun = id || move.units.length > 0 ? "ids" : "requests";
      const twin = twinOf(move);
      const lines = [
        sharesSentence(move, verbs, heading.length > 0 ? `these ${noun}` : `the ${noun}`),
        ...variantLines(move),
        ...(twin ? [sharesSentence(twin, verbs, "those without an id"), ...variantLines(twin)] : []),
      ];
      return heading.length > 0 ? [...heading, ...lines.map((line) => `  ${line}`)] : lines;
    });
}

function listing(subject: string, names: readonly string[]): string[] {
  return names.length > 0 ? [`${subject}: ${names.join(", ")}.`] : [];
}

function killLines({ kill }: MovingChange, environments: number): string[] {
  if (!kill) return [];
  const isLifted = kill.moves.every((move) => "gained" in move && move.gained === 0);
  const { importers, imports, experiments, requiredBy } = kill;
  return [
    ...movesLines(kill.moves, OF_KILLS, environments),
    ...listing(isLifted ? "Its importers get it back" : "Its importers stay on without it", importers),
    ...listing(
      isLifted ? "Its imports come back" : "Its imports go too, unless something else brings them",
      imports,
    ),
    ...listing(
      isLifted
        ? "Its experiments can assign these requests again"
        : "Its experiments assign nobody for whom it is killed",
      experiments,
    ),
    ...listing(`The rules that require it ${isLifted ? "can match again" : "stop matching"} in`, requiredBy),
  ];
}

export function warningLines(warnings: readonly Problem[], paint: Paint): string[] {
  return warnings.flatMap(({ message, hint }) => [
    paint("yellow", `! warning: ${visible(message)}`),
    ...(hint ? [`  ${visible(hint)}`] : []),
  ]);
}

/** The parts of a change's section that say who moves, by their labels. `environments` is how many there are in all. */
export function movesParts(change: MovingChange, environments: number): [label: string, lines: string[]][] {
  const { kind, moves, variants = [], renamedFrom, warnings = [] } = change;
  if (!moves) return [];
  const nobody = kind === "experiment" ? "Nobody joins it, leaves it or changes variant." : "Nobody moves.";
  const who = [
    ...movesLines(moves, kind === "rollout" ? OF_FEATURES : OF_MEMBERS, environments),
    ...(moves.length === 0 && !change.kill ? [nobody] : []),
    ...variants.flatMap(({ name, added, removed }) => [
      ...listing(`The variant ${name} now brings`, added),
      ...listing(`The variant ${name} no longer brings`, removed),
    ]),
    ...(renamedFrom !== undefined && warnings.length === 0
      ? [`If this is ${JSON.stringify(renamedFrom)} renamed, no id is reshuffled.`]
      : []),
  ];
  const parts: [string, string[]][] = [
    ["kill", killLines(change, environments)],
    ["who moves", who],
  ];
  return parts
    .filter(([, lines]) => lines.length > 0)
    .map(([label, lines]) => [label, lines.map((line) => `  ${visible(line)}`)]);
}
