import type { Log } from "../../integrations/ofrep/service.js";
import { STAND_IN_HINT } from "../../live/last-good/stand-in-warning.js";
import type { NodeProvider } from "../../live/node-provider.js";
import type { OptifoldError, Problem } from "../../model/error.js";
import type { Exposure } from "../../provider/exposures.js";
import { internalsOf } from "../../provider/internals.js";
import { print, printProblems, problemsOf } from "../output.js";
import { json } from "../text.js";

/** The last good copy is written after the reload, and no event tells of a failure to write it. */
const WRITE_MS = 1000;

export const SERVICE_LOG: Log = Object.freeze({
  error: (error: unknown) => printProblems(problemsOf(error)),
  warn: (problem: Problem) => printProblems([problem], "warning"),
});

export function log(message: string): void {
  printProblems([{ message }]);
}

/** The constraints are left out: they are whatever a client sent, and often personal. */
export function printExposure({ experiment, variant, id, revision }: Exposure): void {
  print([json({ time: new Date().toISOString(), experiment, variant, id, revision })]);
}

/** The library's hint is about events, which a command's user can't listen to. The log has the source's error. */
function forCommand(warning: Problem): Problem {
  if (warning.hint !== STAND_IN_HINT) return warning;
  return { ...warning, hint: "The source is tried again until it works." };
}

/** A copy that stands in is one warning, though the age in its message grows. */
function identityOf(warning: Problem): string {
  return warning.hint === STAND_IN_HINT ? STAND_IN_HINT : json(warning);
}

/** Logs each reload, each failure and its end, and each warning once for as long as it lasts. */
export function logReloads(provider: NodeProvider): void {
  const { events, lastError } = internalsOf(provider);
  let known = new Set<string>();
  let failing: "start" | "reload" | undefined = lastError && "start";
  const warn = (): void => {
    const { warnings } = provider;
    printProblems(warnings.filter((warning) => !known.has(identityOf(warning))).map(forCommand), "warning");
    known = new Set(warnings.map(identityOf));
  };
  warn();
  events.on("reload", ({ revision }) => log(`Reloaded: now serving revision ${revision}.`));
  events.on("reloadError", ({ problems }: OptifoldError) => {
    failing ??= "reload";
    log(
      failing === "start"
        ? `The source can't be loaded. Serving revision ${provider.revision} from the last good copy.`
        : `A reload failed. Still serving revision ${provider.revision}.`,
    );
    printProblems(problems);
    warn();
  });
  events.on("settled", () => {
    warn();
    setTimeout(warn, WRITE_MS).unref();
    if (!failing || internalsOf(provider).lastError) return;
    log(failing === "start" ? "The source works again." : "Reloads work again.");
    failing = undefined;
  });
}
