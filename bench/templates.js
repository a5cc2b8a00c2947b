import assert from "node:assert/strict";
import { createProvider } from "optifold";
import { z } from "zod";
import { generate, inMemory, KEYS } from "./support/data.js";
import { figure, inTurns, printTable, verdict } from "./support/measure.js";
import { WORKLOADS } from "./support/requests.js";
import { timeReads } from "./support/time-reads.js";

const TEXT = "You help Sam, briefly.";
const CONDITIONS = "With constraints, and a condition on each feature";
const IMPORTS = "Each feature imports another";

function schemaOf(value) {
  if (typeof value !== "object") return z[typeof value]();
  return z.object(Object.fromEntries(Object.entries(value).map(([key, child]) => [key, schemaOf(child)])));
}

function addToEachKey({ defaults }, prompt) {
  for (const key of KEYS) defaults[key].section0.prompt = prompt;
}

/** Each may change the data, and gives the settings, the options of a read, and the prompt to expect. */
const CASES = {
  Plain: () => ({}),
  [CONDITIONS]: ({ features }) => {
    for (const { file } of features) file.conditions = { jsonPointer: "/user/country", in: ["CA", "US"] };
    return { options: { constraints: { user: { country: "CA" } } } };
  },
  [IMPORTS]: ({ features }) => {
    for (const { file, key } of features.slice(KEYS.length))
      file.imports = [features[KEYS.indexOf(key)].name];
    return {};
  },
  "With a slot string of three slots": (data) => {
    addToEachKey(data, {
      template: "<<role>>, <<style>>.",
      values: { role: "You help <<name>>", name: "Sam", style: "briefly" },
    });
    return { prompt: TEXT };
  },
  "With a Liquid string of three arguments": (data) => {
    const values = { role: { liquid: "You help {{ name }}" }, name: "Sam", style: "briefly" };
    addToEachKey(data, {
      $type: "Optify.ConfigurableString",
      base: { liquid: "{{ role }}, {{ style }}." },
      arguments: values,
    });
    return { settings: { configurableValues: true }, prompt: TEXT };
  },
  "With a Zod schema of all 125 leaves": ({ defaults }) => ({
    settings: { schemas: Object.fromEntries(KEYS.map((key) => [key, schemaOf(defaults[key])])) },
  }),
};

function measure(title, cache) {
  const data = generate();
  const { settings, options, prompt } = CASES[title](data);
  const provider = createProvider(inMemory(data), { ...settings, cache });
  const read = ({ key, names }) => provider.getOptions(key, names, options);
  const requests = WORKLOADS.repeating(data);
  for (const request of requests) assert.equal(read(request).section0.prompt, prompt);
  return timeReads(read, requests);
}

const [title, mode] = process.argv.slice(2);
if (title) console.log(measure(title, mode === "hit" ? {} : false));
else {
  const titles = Object.keys(CASES);
  const [hits, misses] = [
    ["hit", 5],
    ["miss", 1],
  ].map(([kind, rounds]) =>
    inTurns(
      import.meta.url,
      titles.map((each) => [each, kind]),
      rounds,
    ),
  );
  const rows = titles.map((each, index) => {
    const ratio = hits[index] / hits[0];
    const target = [CONDITIONS, IMPORTS].includes(each) ? `Within 2×: ${verdict(ratio <= 2)}` : "";
    return [each, figure(misses[index]), figure(hits[index]), `${figure(ratio)}×`, target];
  });
  printTable(
    "Other reads of 2 features, in ns",
    ["Case", "Uncached", "Cached", "Against plain", "Target"],
    rows,
  );
}
