import type { Command } from "commander";
import { formatPlace } from "../../model/error.js";
import { formatPath } from "../../model/path.js";
import { type Explanation, explain, type Setter } from "../../provider/explain.js";
import { PinnedSelection } from "../../provider/selection.js";
import type { RequestOptions } from "../../provider/types.js";
import { load } from "../load.js";
import { acting, jsonOption, requestOf, withRequestOptions } from "../options.js";
import { print, printJson } from "../output.js";
import { brief, json, painterFor, table, visible } from "../text.js";

function rowOf(role: string, setter: Setter | undefined): string[] {
  if (!setter) return [role, "nothing fills it", ""];
  const chain =
    setter.importedBy.length > 0 ? ` (${[...setter.importedBy, setter.feature].join(" -> ")})` : "";
  return [role, visible(formatPlace(setter) + chain), brief(setter.value, 60)];
}

function linesOf({ path, value, setBy, mergedWith, overrode, template, slots }: Explanation): string[] {
  const subject = painterFor(process.stdout)("bold", visible(formatPath(path)));
  const rows = [
    ...(setBy ? [rowOf(value === undefined ? "removed by" : "set by", setBy)] : []),
    ...mergedWith.map((setter) => rowOf("merged with", setter)),
    ...overrode.map((setter) => rowOf("overrode", setter)),
    ...(template ? [rowOf("template", template)] : []),
    ...slots.map((slot) => rowOf(`slot ${visible(slot.name)}`, slot.setBy)),
  ];
  return [
    value === undefined ? `${subject} has no value` : `${subject} = ${json(value, 2)}`,
    ...table(rows).map((line) => `  ${line}`),
  ];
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
      const { snapshot, provider } = load(options);
      const { features, overrides } = PinnedSelection.choiceOf(provider.select(names, requestOf(options)));
      const explanation = explain(snapshot.reader, { features, overrides, reveals: options.reveal }, path);
      // A path that no layer holds is most likely a slip.
      if (!explanation.setBy) process.exitCode = 1;
      if (options.json) printJson(explanation);
      else print(linesOf(explanation));
    }),
  );
}
