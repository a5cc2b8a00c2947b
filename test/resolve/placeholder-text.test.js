import { join } from "node:path";
import { createProvider } from "optifold";
import { afterEach, describe, expect, test, vi } from "vitest";
import { directory } from "../support/files.js";

const TEXT = "${private} $${private} ${env:TEST_PRIVATE} <<private>> {{private}} {% raw %} $& ${";

/** Each gives the value of `input`, and the settings and request that bring TEXT into it. */
const ORIGINS = {
  overrides: () => ({ input: "", request: { overrides: { input: TEXT } } }),
  "the env setting": () => {
    vi.stubEnv("TEST_APP_INPUT", TEXT);
    return { input: "", settings: { env: { prefix: "TEST_APP_" } } };
  },
  args: () => ({ input: "", settings: { args: [`--input=${TEXT}`] } }),
  "a variable": () => {
    vi.stubEnv("TEST_INPUT", TEXT);
    return { input: "${env:TEST_INPUT}" };
  },
  "a variable in JSON": () => {
    vi.stubEnv("TEST_INPUT", JSON.stringify(TEXT));
    return { input: "${env:TEST_INPUT | json}" };
  },
  "a secret file": () => {
    const root = directory({ secret: TEXT });
    return { input: `\${file:${join(root, "secret")}}`, placeholders: { fileRoots: [root] } };
  },
  "a resolver": () => ({ input: "${INPUT}", placeholders: { resolvers: [{ INPUT: TEXT }] } }),
};

const READERS = {
  private: "leaked",
  whole: "${input}",
  chained: "[${whole}]",
  fallback: "${nothing?${input}}",
  angled: { template: "<<a>>", values: { a: "<<b>>", b: "${input}", private: "leaked" } },
  braced: { template: "{{a}} ${input}", values: { a: "${chained}", private: "leaked" } },
  liquid: {
    $type: "Optify.ConfigurableString",
    base: { liquid: "{{ a }}" },
    arguments: { a: "${input}", private: "leaked" },
  },
};

afterEach(() => vi.unstubAllEnvs());

test.each(Object.keys(ORIGINS))("text from %s stays text, however it is reached", (origin) => {
  vi.stubEnv("TEST_PRIVATE", "leaked");
  const { input, settings, placeholders = true, request } = ORIGINS[origin]();
  const provider = createProvider(
    { defaults: { ...READERS, input } },
    { ...settings, placeholders, configurableValues: true },
  );
  expect(provider.getAllOptions([], request)).toEqual({
    private: "leaked",
    input: TEXT,
    whole: TEXT,
    chained: `[${TEXT}]`,
    fallback: TEXT,
    angled: TEXT,
    braced: `[${TEXT}] ${TEXT}`,
    liquid: TEXT,
  });
});

describe("a slot string", () => {
  const defaults = { greeting: { template: "Hi <<name>>", values: { name: "you", private: "leaked" } } };
  const greeting = (settings, overrides) =>
    createProvider({ defaults }, { placeholders: true, ...settings }).getOptions("greeting", [], {
      overrides,
    });

  test("takes a value or a template from overrides or args as text", () => {
    expect(greeting({}, { greeting: { values: { name: TEXT } } })).toBe(`Hi ${TEXT}`);
    expect(greeting({}, { greeting: { template: TEXT } })).toBe(TEXT);
    expect(greeting({ args: [`--greeting:values:name=${TEXT}`] })).toBe(`Hi ${TEXT}`);
    expect(greeting({ args: [`--greeting:template=${TEXT}`] })).toBe(TEXT);
  });

  test("can't be given a slot in halves", () => {
    const content = {
      defaults: { a: { template: "${OPEN}private>> <<b>>", values: { private: "leaked", b: 1 } } },
    };
    const provider = createProvider(content, { placeholders: { resolvers: [{ OPEN: "<<" }] } });
    expect(provider.getOptions("a", [])).toBe("<<private>> 1");
  });
});

test("an object from outside is data, even if it looks like a template or a marker", () => {
  const data = {
    slots: { $type: "ConfigurableString", template: "<<a>>", values: { a: "${private}" } },
    gone: { $delete: true },
  };
  const provider = createProvider(
    { defaults: { private: "leaked", resolved: "${DATA}", parsed: "${JSON | json}" } },
    { placeholders: { resolvers: [{ DATA: data, JSON: JSON.stringify(data) }] } },
  );
  expect(provider.getAllOptions([])).toEqual({ private: "leaked", resolved: data, parsed: data });
});
