import type { Command } from "commander";
import { count, visible } from "../../model/display.js";
import { formatPlace } from "../../model/error.js";
import { isList, isRecord, type Json, kindOf } from "../../model/json.js";
import { formatPath, type Path } from "../../model/path.js";
import { didYouMean } from "../../model/text.js";
import { internalsOf } from "../../provider/internals.js";
import type { PinnedSelection } from "../../provider/selection.js";
import { type Explanation, explain } from "../../read/explain.js";
import { type ExplanationRow, explanationRows } from "../../review/explanation-rows.js";
import type { RequestOptions } from "../../select/request-options.js";
import type { WhyReason } from "../../select/why.js";
import { loadForRequest } from "../load.js";
import { acting, jsonOption } from "../options.js";
import { print, printJson } from "../output.js";
import { requestOf, withRequestOptions } from "../request.js";
import { brief, json, painterFor, some, table } from "../text.js";

function rowOf({ role, setter }: ExplanationRow): string[] {
  if (!setter) return [visible(role), "nothing fills it", ""];
  const { importedBy, feature, value } = setter;
  const chain = importedBy.length > 0 ? ` (${[...importedBy, feature].join(" -> ")})` : "";
  return [visible(role), visible(formatPlace(setter) + chain), brief(value, 60)];
}

function linesOf(explanation: Explanation): string[] {
  const { path, value } = explanation;
  const subject = painterFor(process.stdout)("bold", visible(formatPath(path)));
  const rows = explanationRows(explanation).map(rowOf);
  return [
    value === undefined ? `${subject} has no value` : `${subject} = ${json(value, 2)}`,
    ...table(rows).map((line) => `  ${line}`),
  ];
}

/** Where a path that no layer holds goes wrong. */
function hintFor(path: Path, valueAt: (path: Path) => Json | undefined): string {
  const parentPath = path.slice(0, -1);
  const unset = "No selected feature sets it.";
  if (parentPath.length === 0) return unset;
  const parent = valueAt(parentPath);
  if (parent === undefined) return hintFor(parentPath, valueAt);
  if (isRecord(parent)) return didYouMean(String(path.at(-1)), Object.keys(parent)) ?? unset;
  if (isList(parent)) return `${formatPath(parentPath)} has ${count(parent.length, "item")}.`;
  return `${formatPath(parentPath)} is ${kindOf(parent)}.`;
}

/** What made the selection differ from the names that were given. */
function notesOn(
  selection: PinnedSelection,
  requested: readonly string[],
  explanation: Explanation,
): string[] {
  // Of what may be hundreds of rolled-out features, only those that have a part in this value.
  const involved = new Set(
    explanationRows(explanation).flatMap(({ setter }) => setter?.importedBy[0] ?? setter?.feature ?? []),
  );
  const rolledOut = selection.features.filter(
    (name) => involved.has(name) && selection.why(name).reason === "rollout",
  );
  return [
    ...rolledOut.map((name) => `${name} was turned on by its rollout.`),
    ...selection.assignments.map(
      ({ experiment, variant }) => `The experiment ${experiment} assigned ${variant}.`,
    ),
    ...requested.flatMap((name) => {
      const { enabled, reason } = selection.why(name);
      const cause = reason === "killed" ? "it is killed" : "the constraints fail its conditions";
      return enabled ? [] : [`${name} was left out, as ${cause}.`];
    }),
  ];
}

const OFF_STATES: readonly (readonly [WhyReason, string])[] = [
  ["killed", "killed"],
  ["conditions", "stopped by conditions"],
  ["not-selected", "not selected"],
];

/** `--json` has them all. */
const MOST_LEFT_OUT = 10;

function leftOutNotes({ leftOut }: Explanation): string[] {
  return OFF_STATES.flatMap(([state, words]) => {
    const names = leftOut.filter(({ reason }) => reason === state).map(({ feature }) => feature);
    return names.length > 0 ? [`Left out (${words}): ${some(names, MOST_LEFT_OUT)}`] : [];
  });
}

export function addExplain(program: Command): void {
  const command = program
    .command("explain")
    .description("show which file set a value, and what it overrode")
    .argument("<path>", "such as myConfig.items[0] or /myConfig/items/0")
    .argument("[features...]", "names or aliases, in the order that they apply")
    .addOption(jsonOption());
  withRequestOptions(command).action(
    acting<RequestOptions & { json?: boolean }>((options, [path, ...names]) => {
      const { snapshot, provider } = loadForRequest(options);
      const selection = provider.select(names, requestOf(options));
      const { choice } = internalsOf(selection);
      const explanation = explain(snapshot.reader, choice, path, options.reveal);
      // A path that no layer holds is most likely a slip.
      if (!explanation.setBy) process.exitCode = 1;
      if (options.json) return printJson(explanation);
      const valueAt = (at: Path): Json | undefined =>
        explain(snapshot.reader, choice, at, options.reveal).value;
      const hints = explanation.setBy ? [] : [hintFor(explanation.path, valueAt)];
      const notes = [...hints, ...notesOn(selection, names, explanation), ...leftOutNotes(explanation)];
      print([...linesOf(explanation), ...notes.map((note) => `  ${visible(note)}`)]);
    }),
  );
}
