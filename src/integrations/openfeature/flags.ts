import type { Client, EvaluationContext } from "@openfeature/server-sdk";
import { failure } from "../../model/error.js";
import { childOf, isRecord, kindOf } from "../../model/json.js";
import { quote } from "../../model/text.js";

type Names = string | readonly string[];

/** By flag key: the features that a boolean flag turns on, or those for each value of a string flag. */
export type FlagMapping = Readonly<Record<string, Names | Readonly<Record<string, Names>>>>;

export type FlagClient = Pick<Client, "getBooleanDetails" | "getStringDetails">;

function isNames(value: unknown): value is Names {
  return [value].flat().every((name) => typeof name === "string");
}

async function namesFor(
  client: FlagClient,
  key: string,
  rule: FlagMapping[string],
  context?: EvaluationContext,
): Promise<Names> {
  try {
    if (isNames(rule)) {
      const { value, errorCode } = await client.getBooleanDetails(key, false, context);
      return value === true && !errorCode ? rule : [];
    }
    const { value, variant, errorCode } = await client.getStringDetails(key, "", context);
    // With neither, it is only the default that was passed in, as for a disabled flag.
    if (errorCode || (value === "" && variant === undefined)) return [];
    return (childOf<unknown>(rule, value) ?? childOf<unknown>(rule, variant ?? value) ?? []) as Names;
  } catch {
    return [];
  }
}

/**
 * Turns the flags of any OpenFeature client into a list of features, in the order of the mapping.
 * A flag that fails, or is missing, enables nothing.
 *
 * @example
 * await featuresFromFlags(client, { kill: "checkout/off", theme: { dark: ["theme/dark"] } }, context);
 */
export async function featuresFromFlags(
  client: FlagClient,
  mapping: FlagMapping,
  context?: EvaluationContext,
): Promise<string[]> {
  // Checked here, as below they would pass for a flag service that is down.
  if (typeof client?.getBooleanDetails !== "function") {
    throw failure(
      "INVALID_SETTINGS",
      "featuresFromFlags takes an OpenFeature client.",
      "Pass OpenFeature.getClient().",
    );
  }
  if (!isRecord(mapping))
    throw failure("INVALID_SETTINGS", `The mapping of flags must be an object, not ${kindOf(mapping)}.`);
  const rules = Object.entries(mapping);
  for (const [key, rule] of rules) {
    if (isNames(rule) || (isRecord(rule) && Object.values(rule).every(isNames))) continue;
    const hint = 'Write "feature" for a boolean flag, or { value: ["feature"] } for a string flag.';
    throw failure("INVALID_SETTINGS", `The mapping of the flag ${quote(key)} must name features.`, hint);
  }
  return (await Promise.all(rules.map(([key, rule]) => namesFor(client, key, rule, context)))).flat();
}
