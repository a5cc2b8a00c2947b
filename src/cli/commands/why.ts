import type { Command } from "commander";
import { visible } from "../../model/display.js";
import { formatPlace } from "../../model/error.js";
import { REASONS } from "../../review/why-words.js";
import type { RequestOptions } from "../../select/request-options.js";
import type { Why } from "../../select/why.js";
import { loadForRequest } from "../load.js";
import { acting, jsonOption } from "../options.js";
import { print, printJson } from "../output.js";
import { requestOf, withRequestOptions } from "../request.js";
import { painterFor } from "../text.js";

function linesOf({ feature, enabled, reason, steps }: Why): string[] {
  const paint = painterFor(process.stdout);
  const state = enabled ? paint("green", "on") : paint("red", "off");
  return [
    `${paint("bold", visible(feature))} is ${state}: ${REASONS[reason]}.`,
    ...steps.flatMap((step) => [
      `  ${step.holds ? "yes" : "no "}  ${visible(step.detail)}`,
      `       ${paint("dim", visible(formatPlace(step)))}`,
    ]),
  ];
}

export function addWhy(program: Command): void {
  const command = program
    .command("why")
    .description("say why a request gets a feature, or doesn't")
    .argument("<feature>", "the name or alias to ask about")
    .argument("[features...]", "the features that the request names")
    .addOption(jsonOption());
  withRequestOptions(command).action(
    acting<RequestOptions & { json?: boolean }>((options, [feature = "", ...names]) => {
      const answer = loadForRequest(options).provider.select(names, requestOf(options)).why(feature);
      if (options.json) printJson(answer);
      else print(linesOf(answer));
    }),
  );
}
