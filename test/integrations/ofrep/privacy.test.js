import { expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { load } from "../../support/loading.js";
import { served, valuesOf } from "../../support/ofrep.js";

const FILES = {
  "_defaults.json": {
    options: {
      app: {
        name: "Shop",
        db: { port: 1, password: "${env:OFREP_PASSWORD}" },
        indirect: "at ${vault:url}",
        resolved: "${FROM_RESOLVER}",
        slots: {
          $type: "Optify.ConfigurableString",
          base: { liquid: "{{ a }}" },
          arguments: { a: "${vault:url}" },
        },
        list: ["a", "${env:OFREP_PASSWORD}"],
        brought: "${vault}",
        parsed: "${env:OFREP_JSON | json}",
        fallback: "${env:OFREP_PASSWORD || plain}",
        byVariable: "x",
        byArgument: "x",
        extra: { known: 1 },
        forStaff: "nothing",
      },
      vault: { url: "${env:OFREP_PASSWORD}" },
      moved: { from: "${env:OFREP_PASSWORD}", to: "plain" },
      checked: { size: 1 },
      part: { shown: 1, unexposed: "SECRET-sibling" },
      partner: "SECRET-option",
    },
  },
  ".optify/config.json": { areConfigurableValuesEnabled: true },
  "SECRET-feature.json": { options: { app: { name: "Staff", forStaff: "${env:OFREP_PASSWORD}" } } },
  "_rollouts/SECRET-feature.json": { rules: [{ conditions: { segment: "SECRET-segment" } }] },
  "_segments/SECRET-segment.json": { members: { jsonPointer: "/id", in: ["staff", "SECRET-member"] } },
};

function start(options, settings) {
  vi.stubEnv("OFREP_PASSWORD", "SECRET-password");
  vi.stubEnv("OFREP_JSON", '{"SECRET-name":{"a":"SECRET"}}');
  vi.stubEnv("OFREPAPP_app__byVariable", "SECRET-variable");
  vi.stubEnv("OFREPAPP_app__extra", '{"SECRET-key":[],"SECRET-other":{"a":1}}');
  onTestFinished(() => vi.unstubAllEnvs());
  const provider = load(FILES, {
    env: { prefix: "OFREPAPP_" },
    args: ["--app:byArgument=SECRET-argument"],
    placeholders: { resolvers: [{ FROM_RESOLVER: "SECRET-resolved" }] },
    schemas: {
      moved: z.object({ from: z.string() }).transform(({ from }) => ({ to: from })),
      checked: z.object({ size: z.number(), added: z.number().default(2) }),
    },
    ...settings,
  });
  return served(provider, { expose: ["app", "moved", "checked", "part.shown"], ...options });
}

const WITHHELD = `app app.db app.db.password app.indirect app.resolved app.slots app.list app.byVariable
  app.byArgument app.extra app.extra.SECRET-key app.extra.SECRET-other.a moved moved.to moved.from
  app.brought app.brought.url app.parsed app.parsed.SECRET-name.a app.fallback
  part part.unexposed partner vault.url`.split(/\s+/);

test.each([{}, { cache: false }])(
  "only exposed flags without outside values are sent, with %j",
  async (settings) => {
    const { one, all } = await start({}, settings);
    const shared = {
      "app.db.port": 1,
      "app.extra.known": 1,
      checked: { size: 1, added: 2 },
      "checked.size": 1,
      "checked.added": 2,
      "part.shown": 1,
    };
    expect(valuesOf(await all())).toEqual({ ...shared, "app.name": "Shop", "app.forStaff": "nothing" });
    const staff = await all({ id: "staff" });
    expect(valuesOf(staff)).toEqual({ ...shared, "app.name": "Staff" });
    expect(staff.text + (await one("app.name", { id: "staff" })).text).not.toMatch(/SECRET|variant|\.json/i);

    const missing = await one("app.nothing");
    for (const key of [...WITHHELD, "app.forStaff"])
      expect(await one(key, { id: "staff" }), key).toMatchObject({
        status: 404,
        body: { ...missing.body, key },
      });
  },
);

test.each([
  ["an unknown feature", { features: () => ["SECRET-featur"] }],
  ["a function that throws", { constraints: () => Promise.reject(new Error("SECRET")) }],
])("%s is told to the log and not to the client", async (_, options) => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const { one, all } = await start(options);
  for (const { status, text } of [await one("app.name"), await all()])
    expect({ status, text }).toEqual({ status: 500, text: expect.not.stringContaining("SECRET") });
  expect(log.mock.calls[0][0].message).toContain("SECRET");
});
