import assert from "node:assert/strict";
import { createProvider } from "optifold";
import { z } from "zod";
import { generate, inMemory, KEYS } from "./support/data.js";
import { figure, inChild, printTable } from "./support/measure.js";
import { WORKLOADS } from "./support/requests.js";
import { timeReads } from "./support/time-reads.js";

const TEXT = "You help Sam, briefly.";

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
  "With constraints, and a condition on each feature": ({ features }) => {
    for (const { file } of features) file.conditions = { jsonPointer: "/user/country", in: ["CA", "US"] };
    return { options: { constraints: { user: { country: "CA" } } } };
  },
  "Each feature imports another": ({ features }) => {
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
  const rows = Object.keys(CASES).map((each) => [
    each,
    ...["hit", "miss"].map((kind) => figure(inChild(import.meta.url, each, kind))),
  ]);
  printTable("Other reads of 2 features, in ns", ["Case", "Cached", "Uncached"], rows);
}
