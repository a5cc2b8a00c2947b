import type { Command } from "commander";
import { OptifyView } from "../../../integrations/optify/view.js";
import { loadForRequest } from "../../load.js";
import { acting } from "../../options.js";
import { print } from "../../output.js";
import { json } from "../../text.js";
import { type OptifyOptions, optifyRequestOf, withOptifyOptions } from "./preferences.js";

export function addGetOptions(program: Command): void {
  const command = program
    .command("get-options")
    .description("as in Optify: print one key as a line of JSON")
    .requiredOption("-k, --key <key>", "the key");
  withOptifyOptions(command).action(
    acting<OptifyOptions & { key: string }>((options) => {
      print([
        json(new OptifyView(loadForRequest(options).snapshot).read(options.key, ...optifyRequestOf(options))),
      ]);
    }),
  );
}
