import { type Command, InvalidArgumentError } from "commander";
import type { Preferences } from "../../../integrations/optify/view.js";
import { BOOLEAN, checkSettings, type Rules } from "../../../model/arguments.js";
import { messageOf } from "../../../model/error.js";
import { isRecord } from "../../../model/json.js";
import { jsonObject, jsonOption, revealOption } from "../../options.js";

export interface OptifyOptions {
  readonly features?: string[] | true;
  readonly preferences?: Preferences;
  readonly prefs?: Preferences;
}

interface Written {
  readonly are_configurable_values_enabled?: boolean;
  readonly are_configurable_strings_enabled?: boolean;
  readonly skip_feature_name_conversion?: boolean;
  readonly overrides?: object | null;
  readonly constraints?: { readonly constraints: object | null } | null;
}

const OBJECT = Object.freeze({
  wanted: "an object",
  test: (value: unknown) => value === null || isRecord(value),
});

const RULES: Rules = Object.freeze({
  are_configurable_values_enabled: BOOLEAN,
  are_configurable_strings_enabled: BOOLEAN,
  skip_feature_name_conversion: BOOLEAN,
  overrides: OBJECT,
  constraints: {
    wanted: '{ "constraints": {…} }',
    test: (value) => value === null,
    keys: { constraints: { ...OBJECT, required: true } },
  },
});

function parsePreferences(text: string): Preferences {
  const written: Written = jsonObject(text);
  try {
    checkSettings(written, RULES);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
  return {
    configurableValues: Boolean(
      written.are_configurable_values_enabled || written.are_configurable_strings_enabled,
    ),
    skipFeatureNameConversion: written.skip_feature_name_conversion,
    overrides: written.overrides,
    constraints: written.constraints?.constraints,
  };
}

/** Adds the options that Optify's `get-options` and `get-all-options` share. */
export function withOptifyOptions(command: Command): Command {
  return command
    .option("-f, --features [names...]", "names or aliases, in the order that they apply")
    .option("--preferences <json>", "Optify's preferences, as JSON", parsePreferences)
    .option("--prefs <json>", "short for --preferences", parsePreferences)
    .addOption(revealOption())
    .addOption(jsonOption().hideHelp());
}

export function optifyRequestOf({ features, preferences, prefs }: OptifyOptions): [string[], Preferences] {
  return [Array.isArray(features) ? features : [], preferences ?? prefs ?? { configurableValues: false }];
}
