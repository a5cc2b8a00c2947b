import { createInstance } from "@featurevisor/sdk";
import { GrowthBookClient } from "@growthbook/growthbook";
import { FlagdCore } from "@openfeature/flagd-core";
import { createProvider } from "optifold";

// Each takes the names of flags that are on for half of the ids in CA and US. It gives a function that decides some of
// them for one user, and counts those that are on. Each builds its own context from the user, as an app would.

export const COUNTRIES = ["CA", "US", "DE", "JP"];
export const TARGETED = COUNTRIES.slice(0, 2);

const byName = (names, make) => Object.fromEntries(names.map((name) => [name, make(name)]));

function optifold(names, content, experiments) {
  const provider = createProvider({
    defaults: byName(names, () => false),
    features: byName(names, (name) => ({ options: { [name]: true } })),
    ...content,
  });
  return ({ id, country }, flags) => {
    const selection = provider.select([], { constraints: { id, country }, experiments });
    let on = 0;
    for (let index = 0; index < flags.length; index++) if (selection.getOptions(flags[index])) on++;
    return on;
  };
}

const conditions = { jsonPointer: "/country", in: TARGETED };

function byRollouts(names) {
  const rollouts = byName(names, () => ({ unit: "/id", rules: [{ conditions, percent: 50 }] }));
  return optifold(names, { rollouts }, false);
}

function byExperiments(names) {
  const variantsOf = (name) => [{ name: "off" }, { name: "on", features: [name] }];
  const experiments = byName(names, (name) => ({ unit: "/id", conditions, variants: variantsOf(name) }));
  return optifold(names, { experiments }, true);
}

function flagd(names) {
  const split = {
    fractional: [
      ["on", 50],
      ["off", 50],
    ],
  };
  const flag = {
    state: "ENABLED",
    variants: { on: true, off: false },
    defaultVariant: "off",
    targeting: { if: [{ in: [{ var: "country" }, TARGETED] }, split, "off"] },
  };
  const core = new FlagdCore();
  core.setConfigurations(JSON.stringify({ flags: byName(names, () => flag) }));
  return ({ id, country }, flags) => {
    const context = { targetingKey: id, country };
    let on = 0;
    for (let index = 0; index < flags.length; index++)
      if (core.resolveBooleanEvaluation(flags[index], false, context).value) on++;
    return on;
  };
}

function featurevisor(names) {
  const datafile = {
    schemaVersion: "2",
    revision: "1",
    segments: { targeted: { conditions: [{ attribute: "country", operator: "in", value: TARGETED }] } },
    features: byName(names, () => ({
      bucketBy: "id",
      traffic: [{ key: "1", segments: "targeted", percentage: 50_000 }],
    })),
  };
  const sdk = createInstance({ datafile, logLevel: "error" });
  return ({ id, country }, flags) => {
    const context = { id, country };
    let on = 0;
    for (let index = 0; index < flags.length; index++) if (sdk.isEnabled(flags[index], context)) on++;
    return on;
  };
}

function growthBook(names) {
  const rule = { condition: { country: { $in: TARGETED } }, force: true, coverage: 0.5, hashVersion: 2 };
  const features = byName(names, () => ({ defaultValue: false, rules: [rule] }));
  const client = new GrowthBookClient().initSync({ payload: { features } });
  return ({ id, country }, flags) => {
    const user = { attributes: { id, country } };
    let on = 0;
    for (let index = 0; index < flags.length; index++) if (client.isOn(flags[index], user)) on++;
    return on;
  };
}

export const OURS = { "By rollouts": byRollouts, "By experiments": byExperiments };
export const PEERS = { "flagd-core": flagd, Featurevisor: featurevisor, GrowthBook: growthBook };
