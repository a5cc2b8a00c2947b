import type { Command } from "commander";
import { OptifyView } from "../../../integrations/optify/view.js";
import { loadForRequest } from "../../load.js";
import { acting } from "../../options.js";
import { print } from "../../output.js";
import { json } from "../../text.js";
import { type OptifyOptions, optifyRequestOf, withOptifyOptions } from "./preferences.js";

export function addGetAllOptions(program: Command): void {
  const command = program
    .command("get-all-options")
    .description("as in Optify: print all keys as a line of JSON");
  withOptifyOptions(command).action(
    acting<OptifyOptions>((options) => {
      print([json(new OptifyView(loadForRequest(options).snapshot).readAll(...optifyRequestOf(options)))]);
    }),
  );
}
