import { visible } from "../model/display.js";
import type { Problem } from "../model/error.js";
import type { Move } from "../review/moves/moves.js";
import type { Clause } from "../review/moves/traits.js";
import type { MovingChange } from "../review/moves/who-moves.js";
import { headingOf } from "./audience-view.js";
import { OF_FEATURES, OF_KILLS, OF_MEMBERS, sharesSentence, unitsOf, type Wordings } from "./shares-view.js";
import type { Paint } from "./text.js";

function variantLines(move: Move): string[] {
  if (!("variants" in move)) return [];
  const variants = move.variants.filter(({ before, after }) => before > 0 || after > 0);
  return variants.map(({ name, before, after }) => `  ${name}: ${before}% → ${after}%`);
}

/** The clause that only says that there is an id, where "these ids" says as much. */
function idClauseOf(move: Move): Clause | undefined {
  const units = unitsOf(move);
  const clauses = move.audience?.filter((clause) => "idAt" in clause && clause.holds) ?? [];
  const wanted = clauses.filter((clause) => "idAt" in clause && units.includes(clause.idAt));
  const candidates = units.length > 0 ? wanted : clauses;
  return candidates.length === 1 ? candidates[0] : undefined;
}

/** What tells a move from others, apart from one clause. */
function keyOf({ environments, from, until, audience }: Move, except: Clause): string {
  return JSON.stringify([environments, from, until, audience?.filter((clause) => clause !== except)]);
}

function movesLines(moves: readonly Move[], wordings: Wordings, environments: number): string[] {
  // Requests without an id are told under the heading of those that have one.
  const withoutIds = new Map(
    moves.flatMap((move) =>
      (move.audience ?? []).flatMap((clause) =>
        "idAt" in clause && !clause.holds && move.by.length === 0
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
      const noun = id || move.by.length > 0 ? "ids" : "requests";
      const twin = twinOf(move);
      const lines = [
        sharesSentence(move, wordings, heading.length > 0 ? `these ${noun}` : `the ${noun}`),
        ...variantLines(move),
        ...(twin ? [sharesSentence(twin, wordings, "those without an id"), ...variantLines(twin)] : []),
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
  const { kind, moves, imports, variants = [], renamedFrom, warnings = [] } = change;
  const nobody = kind === "experiment" ? "Nobody joins it, leaves it or changes variant." : "Nobody moves.";
  const who = [
    ...movesLines(moves ?? [], kind === "rollout" ? OF_FEATURES : OF_MEMBERS, environments),
    ...(moves?.length === 0 && !change.kill ? [nobody] : []),
    ...listing("Everybody who has this feature now also gets", imports?.added ?? []),
    ...listing(
      "Everybody who has this feature loses these imports, unless something else brings them",
      imports?.removed ?? [],
    ),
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
