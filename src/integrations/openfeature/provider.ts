import {
  type EvaluationContext,
  ErrorCode as FlagError,
  type JsonValue,
  type OpenFeatureEventEmitter,
  type Provider as OpenFeatureProvider,
  ProviderEvents,
  StandardResolutionReasons as Reason,
  type ResolutionDetails,
} from "@openfeature/server-sdk";
import type { NodeProvider } from "../../live/node-provider.js";
import { BOOLEAN, checkSettings } from "../../model/arguments.js";
import { type ErrorCode, failure, messageOf, OptifoldError } from "../../model/error.js";
import { kindOf } from "../../model/json.js";
import { parsePath } from "../../model/path.js";
import { quote } from "../../model/text.js";
import { INTERNALS, internalsOf } from "../../provider/internals.js";
import type { Snapshot } from "../../provider/snapshot.js";
import type { Choice } from "../../select/choice.js";
import type { AnyNodeProvider } from "../adapter-types.js";
import { changedFlags } from "./changed-flags.js";
import { StatusEvents } from "./status-events.js";

// The SDK would pass on a thrown error's own code, which isn't one of OpenFeature's.
const FLAG_ERRORS: Readonly<Partial<Record<ErrorCode, FlagError>>> = Object.freeze({
  UNKNOWN_KEY: FlagError.FLAG_NOT_FOUND,
  UNKNOWN_FEATURE: FlagError.INVALID_CONTEXT,
  TEMPLATE: FlagError.PARSE_ERROR,
});

/** `instanceof` would refuse a provider from another copy of the package. */
function isNodeProvider(value: unknown): value is NodeProvider {
  return INTERNALS in Object(value) && "run" in Object(value);
}

/**
 * Serves options as OpenFeature flags. A flag key is a dotted option path or a JSON Pointer.
 *
 * @example
 * await OpenFeature.setProviderAndWait(new OptifoldProvider(provider, { experiments: true }));
 */
export class OptifoldProvider implements OpenFeatureProvider {
  readonly metadata: { readonly name: string } = Object.freeze({ name: "optifold" });
  readonly runsOn = "server" as const;
  readonly #status = new StatusEvents(() => internalsOf(this.#provider).lastError);
  readonly events: OpenFeatureEventEmitter = this.#status;
  readonly #provider: NodeProvider;
  readonly #experiments: boolean | undefined;
  #stops: (() => void)[] = [];

  constructor(provider: AnyNodeProvider, options: { readonly experiments?: boolean } = {}) {
    if (!isNodeProvider(provider)) {
      throw failure(
        "INVALID_SETTINGS",
        'OptifoldProvider takes a provider from "optifold".',
        "Await loadProvider first.",
      );
    }
    // This code came with 1.13, the first SDK to initialize a provider that doesn't keep a status of its own.
    if (!("PROVIDER_FATAL" in FlagError)) {
      throw failure(
        "INVALID_SETTINGS",
        'OptifoldProvider needs version 1.13 or later of "@openfeature/server-sdk".',
        "Run: npm install @openfeature/server-sdk@latest",
      );
    }
    checkSettings(options, { experiments: BOOLEAN });
    this.#provider = provider;
    this.#experiments = options.experiments;
  }

  async initialize(): Promise<void> {
    if (this.#stops.length > 0) return;
    const { events } = internalsOf(this.#provider);
    const serving = (): Snapshot => internalsOf(this.#provider.select([])).snapshot;
    let announced = serving();
    this.#status.repeatFailure();
    this.#stops = [
      events.on("reloadError", (error) => this.#status.failed(error)),
      // Undoing a bad edit fires no `reload`, but it does end the staleness.
      events.on("settled", () => this.#status.recovered()),
      events.on("reload", (event) => {
        const previous = announced;
        announced = serving();
        this.events.emit(ProviderEvents.ConfigurationChanged, {
          flagsChanged: changedFlags(previous, announced, event),
          metadata: { revision: event.revision },
        });
      }),
    ];
  }

  /** The optifold provider stays open, as it is yours to close. */
  async onClose(): Promise<void> {
    for (const stop of this.#stops.splice(0)) stop();
  }

  async resolveBooleanEvaluation(
    key: string,
    fallback: boolean,
    context: EvaluationContext,
  ): Promise<ResolutionDetails<boolean>> {
    return this.#resolve("boolean", key, fallback, context);
  }

  async resolveStringEvaluation(
    key: string,
    fallback: string,
    context: EvaluationContext,
  ): Promise<ResolutionDetails<string>> {
    return this.#resolve("string", key, fallback, context);
  }

  async resolveNumberEvaluation(
    key: string,
    fallback: number,
    context: EvaluationContext,
  ): Promise<ResolutionDetails<number>> {
    return this.#resolve("number", key, fallback, context);
  }

  async resolveObjectEvaluation<T extends JsonValue>(
    key: string,
    fallback: T,
    context: EvaluationContext,
  ): Promise<ResolutionDetails<T>> {
    return this.#resolve("object", key, fallback, context);
  }

  #resolve<T>(type: string, key: string, fallback: T, context: EvaluationContext): ResolutionDetails<T> {
    const refuse = (errorCode: FlagError, errorMessage: string): ResolutionDetails<T> => ({
      value: fallback,
      reason: Reason.ERROR,
      errorCode,
      errorMessage,
    });
    let choice: Choice | undefined;
    try {
      const { snapshot, choice: chosen } = this.#choose(context);
      choice = chosen;
      const { catalog, revision } = snapshot;
      const path = parsePath(key, (name) => catalog.keys.has(name)) ?? [];
      const flag = path.length > 0 ? snapshot.flags(choice, String(path[0])).at(path) : undefined;
      if (!flag) return refuse(FlagError.FLAG_NOT_FOUND, `There is no option at ${quote(key)}.`);
      const { value, reason, feature, assignment } = flag;
      // The SDK checks no types.
      if (typeof value !== type)
        return refuse(FlagError.TYPE_MISMATCH, `The option at ${quote(key)} is ${kindOf(value)}.`);
      // Only now is it certain that the caller gets the variant's value, and not its own fallback.
      snapshot.expose(choice, catalog.keys.plan(String(path[0]))?.experiments ?? []);
      const variant = assignment?.variant ?? feature;
      const flagMetadata = {
        revision,
        version: revision,
        ...(assignment && { experiment: assignment.experiment }),
      };
      return { value: value as T, reason, ...(variant !== undefined && { variant }), flagMetadata };
    } catch (error) {
      const code = error instanceof OptifoldError ? FLAG_ERRORS[error.code] : undefined;
      return refuse(code ?? (choice ? FlagError.GENERAL : FlagError.INVALID_CONTEXT), messageOf(error));
    }
  }

  #choose(constraints: EvaluationContext = {}): { snapshot: Snapshot; choice: Choice } {
    const experiments = this.#experiments;
    const inForce = constraints.features === undefined ? internalsOf(this.#provider).inForce : undefined;
    if (!inForce) {
      return internalsOf(
        this.#provider.select((constraints.features ?? []) as string[], { constraints, experiments }),
      );
    }
    // What the request has settled stands, so that flags agree with provider.current(). The context settles the rest.
    const { snapshot, choice } = internalsOf(inForce);
    return { snapshot, choice: choice.completedBy(constraints, experiments) };
  }
}
