import type { NodeProvider } from "../../live/node-provider.js";
import type { OptifoldError } from "../../model/error.js";
import type { Exposure } from "../../provider/exposures.js";
import { internalsOf } from "../../provider/internals.js";
import { print, printProblems } from "../output.js";
import { json } from "../text.js";

export function log(message: string): void {
  printProblems([{ message }]);
}

/** The constraints are left out: they are whatever a client sent, and often personal. */
export function printExposure({ experiment, variant, id, revision }: Exposure): void {
  print([json({ time: new Date().toISOString(), experiment, variant, id, revision })]);
}

/** Logs each reload, each failure and its end, and each warning once for as long as it lasts. */
export function logReloads(provider: NodeProvider): void {
  const { events } = internalsOf(provider);
  let known = new Set<string>();
  let isFailing = false;
  const warn = (): void => {
    const { warnings } = provider;
    printProblems(
      warnings.filter((warning) => !known.has(json(warning))),
      "warning",
    );
    known = new Set(warnings.map((warning) => json(warning)));
  };
  warn();
  events.on("reload", ({ revision }) => log(`Reloaded: now serving revision ${revision}.`));
  events.on("reloadError", ({ problems }: OptifoldError) => {
    isFailing = true;
    log(`A reload failed. Still serving revision ${provider.revision}.`);
    printProblems(problems);
    warn();
  });
  events.on("settled", () => {
    warn();
    if (!isFailing || internalsOf(provider).lastError) return;
    isFailing = false;
    log("Reloads work again.");
  });
}
