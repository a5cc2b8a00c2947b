import { createProvider } from "optifold";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { errorOf } from "../support/errors.js";
import { folded } from "../support/loading.js";

const string = (liquid, args) => ({ $type: "Optify.ConfigurableString", base: { liquid }, arguments: args });
const render = (liquid, args) => folded([string(liquid, args)], { configurableValues: true });

const tools = [
  { name: "search", beta: true, kind: "a", cost: 0.1, owner: { tags: ["x"] }, "first name": "S", size: 9 },
  { name: "mail", kind: "a", cost: 0.2 },
  { name: "chat", beta: false, first: 1 },
];
const NAMES = "map: 'name' | join: ','";

describe.each([{}, { beta: true, kind: "b", cost: 5, owner: { tags: ["x"] } }])("beside %j", (others) => {
  test.each([
    [`where: 'beta' | ${NAMES}`, "search"],
    [`where: 'beta', nil | ${NAMES}`, "mail"],
    [`where: 'owner.tags[0]', 'x' | ${NAMES}`, "search"],
    [`where: 'first name' | ${NAMES}`, "search"],
    [`reject: 'beta' | ${NAMES}`, "mail,chat"],
    ["has: 'kind', 'b'", "false"],
    ["find: 'kind', 'b'", ""],
    ["find_index: 'kind', nil", "2"],
    [`group_by: 'kind' | ${NAMES}`, "a,"],
    ["map: 'owner.tags[0]' | json", '["x",null,null]'],
    [`sort: 'beta' | ${NAMES}`, "chat,search,mail"],
    [`sort_natural: 'name' | ${NAMES}`, "chat,mail,search"],
    ["sum: 'cost'", "0.3"],
    ["sum: 'size'", "9"],
    [`uniq: 'kind' | ${NAMES}`, "search,chat"],
    [`compact: 'kind' | ${NAMES}`, "search,mail"],
    [`where_exp: 't', 't.beta' | ${NAMES}`, "search"],
    [`where_exp: 't', 't.kind' | ${NAMES}`, "search,mail"],
    [`where_exp: 't', 't.name == tools[1].name' | ${NAMES}`, "mail"],
    [`reject_exp: 't', 't.owner.tags' | ${NAMES}`, "mail,chat"],
    ["has_exp: 't', 't.gone'", "false"],
    [`find_exp: 't', 't.beta == nil' | ${NAMES}`, "mail"],
    ["find_index_exp: 't', 't.first'", "2"],
    [`group_by_exp: 't', 't.kind | upcase' | ${NAMES}`, "A,"],
  ])("tools | %s gives %j", (filters, expected) => {
    expect(render(`{{ tools | ${filters} }}`, { tools, ...others })).toBe(expected);
  });
});

const ARGUMENTS = {
  tools,
  nested: [1, [2, [3]]],
  twins: [
    { a: 1, b: 2 },
    { b: 2, a: 1 },
    { a: "1", b: 2 },
  ],
  user: { name: "Sam", address: { city: "Oslo" } },
};

test.each([
  ["19.99 | minus: 5", "14.99"],
  ["'0.1' | plus: 0.2", "0.3"],
  ["-1.1 | times: 1.1", "-1.21"],
  ["0.3 | divided_by: 0.1", "3"],
  ["0.3 | divided_by: 0.1, true", "3"],
  ["0.7 | divided_by: -0.08", "-8.75"],
  ["5.5 | modulo: 0.2", "0.1"],
  ["-0.3 | modulo: 0.2", "0.1"],
  ["1.005 | round: 2", "1.01"],
  ["4.35 | times: 100 | floor", "435"],
  ["7 | divided_by: 2", "3.5"],
  ["1 | divided_by: 0.3", "3.3333333333333335"],
  ["1 | divided_by: 3 | times: 3", "1"],
  ["nested | sum", "6"],
  ["nested | join: '-'", "1-2-3"],
  ["twins | uniq | size", "2"],
  ["user.address.city", "Oslo"],
  ["user.age | default: 'unknown'", "unknown"],
  ["user contains 'name'", "true"],
  ["user.address | json", '{"city":"Oslo"}'],
  ["(2..4) | join", "2 3 4"],
  ["' a \t b ' | split: ' ' | join: '-'", "a-b"],
])("{{ %s }} gives %j", (expression, expected) => {
  expect(render(`{{ ${expression} }}`, ARGUMENTS)).toBe(expected);
});

test.each([
  ["user", "an object can't be written as text"],
  ["tools | join", "an object can't be written as text"],
  ["tools | array_to_sentence_string", "an object can't be written as text"],
  ["tools | sum", "an object can't be written as text"],
  ["'a' | append: user.address", "an object can't be written as text"],
  ["user.nmae", 'unknown variable "user.nmae"'],
  ["tools | where_exp: 't', 't.cost < bugdet'", 'unknown variable "bugdet"'],
])("{{ %s }} is an error", (expression, reason) => {
  const error = errorOf(() => render(`{{ ${expression} }}`, ARGUMENTS));
  expect(error).toMatchObject({ code: "TEMPLATE", message: expect.stringContaining(reason) });
});

describe("a variable named by a secret", () => {
  beforeEach(() => vi.stubEnv("S", "hunter2-tail"));
  afterEach(() => vi.unstubAllEnvs());

  const providerOf = (liquid, args) =>
    createProvider(
      { defaults: { k: string(liquid, { secret: "${env:S}", list: [1], ...args }) } },
      { configurableValues: true, placeholders: true },
    );

  test.each([
    ["{{ [secret] }}"],
    ["{% assign s = secret | upcase %}{{ [s] }}"],
    ["{% assign s = secret | slice: 0, 7 %}{{ list[s] }}"],
    ["{{ [inside.key] }}", { inside: { key: "${env:S}" } }],
    ["{% assign s = secret | append: '.a' %}{{ list | where_exp: 'x', s }}"],
    ["{{ [secret] }}", { "hunter2-tail": { liquid: "{{ [secret] }}" } }],
    ["{{ [secret] }}", { "hunter2-tail": { a: 1 } }],
  ])("is in no error of %s", (liquid, args) => {
    const error = errorOf(() => providerOf(liquid, args).getOptions("k", []));
    expect(error.code).toBe("TEMPLATE");
    expect(error.stack + JSON.stringify(error.problems)).not.toMatch(/hunter2/i);
  });

  test("isn't looked up by explain, which works with stand-ins", () => {
    const selection = providerOf("{{ [secret] }}", { "hunter2-tail": "x" }).select([]);
    expect(errorOf(() => selection.explain("k")).stack).not.toContain("hunter2");
  });

  test("doesn't hide a variable that the template spells out", () => {
    const error = errorOf(() => providerOf("{{ secret }}{{ lsit }}").getOptions("k", []));
    expect(error.message).toContain('unknown variable "lsit"');
  });
});
