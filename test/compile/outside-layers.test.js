import { createProvider } from "optifold";
import { afterEach, describe, expect, test, vi } from "vitest";
import { errorOf } from "../support/errors.js";

const defaults = {
  myConfig: {
    timeout: 1,
    name: "a",
    isOn: false,
    proxy: null,
    hosts: ["a", "b"],
    servers: [{ host: "a", port: 1 }],
    limits: { low: 1, high: 2 },
    max_size: 1,
    prompt: { template: "Hi <<name>>", values: { name: "you" } },
    steps: { $type: "Optify.ConfigurableList", first: { $value: "a" } },
    port: "${env:TEST_UNSET | int || 80}",
    debug: "${env:TEST_UNSET | bool || no}",
    tags: "${env:TEST_UNSET | json || []}",
    sameTimeout: "${myConfig:timeout}",
    samePort: "${myConfig:port}",
    label: "${myConfig:timeout} s",
  },
};

afterEach(() => vi.unstubAllEnvs());

function providerWith(settings) {
  return createProvider({ defaults }, { placeholders: true, configurableValues: true, ...settings });
}

/** Each sets a path under myConfig, and gives the settings and the name that messages use. */
const WAYS = {
  env: (path, text) => {
    const name = `TEST_APP_MYCONFIG__${path.replaceAll(".", "__").toUpperCase()}`;
    vi.stubEnv(name, text);
    return { name, settings: { env: { prefix: "TEST_APP_" } } };
  },
  args: (path, text) => {
    const name = `--myConfig:${path.replaceAll(".", ":")}`;
    return { name, settings: { args: [`${name}=${text}`] } };
  },
};

describe.each(Object.keys(WAYS))("%s", (way) => {
  test.each([
    ["timeout", "5", 5],
    ["timeout", "-2.5e3", -2500],
    ["timeout", "-0", 0],
    ["name", "007", "007"],
    ["name", "", ""],
    ["name", "a=b:c\nd", "a=b:c\nd"],
    ["isOn", "True", true],
    ["isOn", "0", false],
    ["proxy", "8080", "8080"],
    ["max_size", "2", 2],
    ["hosts", '["c"]', ["c"]],
    ["hosts.1", "c", ["a", "c"]],
    ["servers.0.port", "2", [{ host: "a", port: 2 }]],
    ["limits", '{"high":3}', { low: 1, high: 3 }],
    ["prompt", "Bye", "Bye"],
    ["prompt.values.name", "Ada", "Hi Ada"],
    ["steps", '["b"]', ["b"]],
    ["port", "81", 81],
    ["debug", "on", true],
    ["tags", '["a"]', ["a"]],
    ["sameTimeout", "5", 5],
    ["samePort", "5", 5],
    ["label", "5", "5"],
  ])("%s=%j gives %j", (path, text, expected) => {
    const provider = providerWith(WAYS[way](path, text).settings);
    const config = provider.getOptions("myConfig", []);
    expect(config[path.split(".")[0]]).toStrictEqual(expected);
    expect(Object.values(config).every(Object.isFrozen)).toBe(true);
    expect(provider.warnings).toEqual([]);
  });

  test.each([
    ["timeout", "", "a number"],
    ["timeout", "5s", "a number"],
    ["timeout", "0x10", "a number"],
    ["timeout", "9007199254740993", "a number"],
    ["isOn", "maybe", "a boolean"],
    ["hosts", "a,b", "an array in JSON"],
    ["hosts", "{}", "an array in JSON"],
    ["hosts", "[9007199254740993]", "an array in JSON"],
    ["limits", "null", "an object in JSON"],
    ["limits", '{"__proto__":{}}', "an object in JSON"],
    ["port", "http", "a number"],
    ["tags", "a,b", "JSON"],
  ])("%s=%j is an error, as it must be %s", (path, text, wanted) => {
    const { name, settings } = WAYS[way](path, text);
    expect(errorOf(() => providerWith(settings))).toMatchObject({
      code: "INVALID_SETTINGS",
      problems: [{ message: `${name} must be ${wanted}, because it sets myConfig.${path}.` }],
    });
  });

  test.each([
    ["timeuot", 'Did you mean "timeout"?'],
    ["timeout.deeper", "It can only set an option that the defaults define."],
    ["hosts.2", "It can only set an option that the defaults define."],
    ["constructor", "It can only set an option that the defaults define."],
  ])("%s is a warning, and changes nothing", (path, hint) => {
    const { name, settings } = WAYS[way](path, "5");
    const provider = providerWith(settings);
    expect(provider.warnings).toEqual([{ message: `${name} matches no option, so it is ignored.`, hint }]);
    expect(provider.getAllOptions([])).toEqual(providerWith({}).getAllOptions([]));
  });

  test("explain names it, and a placeholder sees its value", () => {
    const { name, settings } = WAYS[way]("timeout", "5");
    const selection = providerWith(settings).select([]);
    expect(selection.explain("myConfig.timeout").setBy.file).toBe(name);
    expect(selection.getOptions("myConfig").label).toBe("5 s");
  });
});

test("no variable is read without the env setting, or without its prefix", () => {
  vi.stubEnv("MYCONFIG__TIMEOUT", "5");
  for (const settings of [{}, { env: { prefix: "TEST_APP_" } }]) {
    expect(providerWith(settings).getOptions("myConfig", []).timeout).toBe(1);
  }
});

test("keys that differ only in case must be written exactly", () => {
  const load = (arg) => createProvider({ defaults: { url: "a", Url: "b" } }, { args: [arg] });
  expect(load("--Url=c").getAllOptions([])).toEqual({ url: "a", Url: "c" });
  expect(errorOf(() => load("--URL=c")).message).toContain("--URL could mean url or Url.");
});

test("a reload reads the variables again", async () => {
  const provider = providerWith(WAYS.env("timeout", "5").settings);
  expect(await provider.reload()).toBeUndefined();
  WAYS.env("timeout", "6");
  expect(await provider.reload()).toMatchObject({ previousRevision: provider.revision });
  expect(provider.getOptions("myConfig", []).timeout).toBe(6);
});

describe("a list of arguments", () => {
  const configWith = (...args) => providerWith({ args }).getOptions("myConfig", []);

  test("the last wins, and items of one array add up", () => {
    const args = ["timeout=2", "timeout=3", "hosts:0=x", "hosts:1=y"].map((arg) => `--myconfig:${arg}`);
    expect(configWith(...args)).toMatchObject({ timeout: 3, hosts: ["x", "y"] });
  });

  test("other words, and all after --, are the app's own", () => {
    const provider = providerWith({ args: ["node", "app.js", "-v", "--", "--myConfig:timeout=2"] });
    expect([provider.getOptions("myConfig", []).timeout, provider.warnings]).toEqual([1, []]);
  });

  test("a flag without a value turns a boolean on", () => {
    expect(configWith("--myConfig:isOn", "file.txt").isOn).toBe(true);
  });

  test.each([
    ["--myConfig:timeout", "5"],
    ["--myConfig:name", "b"],
    ["--myConfig:isOn", "false"],
  ])("%s %s asks for an equals sign", (name, text) => {
    expect(errorOf(() => configWith(name, text)).problems).toMatchObject([{ hint: `Write ${name}=VALUE.` }]);
  });
});
