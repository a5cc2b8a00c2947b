import { createProvider, loadProvider } from "optifold";
import { describe, expect, test } from "vitest";
import { directory, write } from "../../support/files.js";
import { FRAMEWORKS, serve } from "../../support/frameworks.js";
import { fc } from "../../support/seeded.js";

const provider = createProvider({
  features: { alpha: { metadata: { aliases: ["A"] } }, beta: {}, café: {}, internal: {} },
});
const header = { name: "X-Features", allow: ["A", "BETA", "café", "retired"] };
const REFUSED = { status: 400, body: "The request asks for a feature that is not available.\n" };
const utf8 = (text) => Buffer.from(text).toString("latin1");

describe.each(FRAMEWORKS)("$name", (framework) => {
  test("a client can enable nothing unless the header is set up", async () => {
    const request = await serve(framework, provider, {});
    const { body, headers } = await request({ "x-features": "alpha" });
    expect([body, headers.vary]).toEqual([[], undefined]);
  });

  test.each([
    ["alpha", ["internal", "alpha"]],
    ["beta,a", ["internal", "beta", "alpha"]],
    [" ,\tALPHA , ,beta,, ", ["internal", "alpha", "beta"]],
    ["alpha,beta,alpha", ["internal", "beta", "alpha"]],
    [
      ["beta", "alpha"],
      ["internal", "beta", "alpha"],
    ],
    ["café", ["internal", "café"]],
    [utf8("CAFÉ"), ["internal", "café"]],
    ["", ["internal"]],
  ])("the header %j applies after the server's features", async (value, features) => {
    const request = await serve(framework, provider, { features: () => ["internal"], header });
    expect(await request({ "x-features": value })).toMatchObject({ status: 200, body: features });
  });

  test("every refusal is the same 400, and never reaches the handler", async () => {
    let handled = 0;
    const request = await serve(framework, provider, { header }, { handle: async () => ++handled });
    const values = [
      "internal",
      "nope",
      "retired",
      "alpha,internal",
      "alpha beta",
      "__proto__",
      "a,".repeat(1001),
    ];
    for (const value of values) {
      const headers = { vary: "X-Features", "content-type": expect.stringMatching(/^text\/plain/) };
      expect(await request({ "x-features": value })).toMatchObject({ ...REFUSED, headers });
    }
    expect(handled).toBe(0);
  });

  test("an unknown name is refused though the provider would ignore it", async () => {
    const lenient = createProvider({ features: { alpha: {} } }, { unknownFeatures: "ignore" });
    const options = { features: () => ["gone"], header: { name: "x-features", allow: () => true } };
    const request = await serve(framework, lenient, options);
    expect((await request({ "x-features": "alpha" })).body).toEqual(["alpha"]);
    expect(await request({ "x-features": "gone" })).toMatchObject(REFUSED);
  });

  test("a predicate is asked about canonical names only", async () => {
    const asked = [];
    const allow = (name) => asked.push(name) > 0 && name === "alpha";
    const request = await serve(framework, provider, { header: { name: "x-features", allow } });
    expect((await request({ "x-features": "a" })).body).toEqual(["alpha"]);
    expect(await request({ "x-features": "BETA" })).toMatchObject(REFUSED);
    expect(await request({ "x-features": "nope" })).toMatchObject(REFUSED);
    expect(asked).toEqual(["alpha", "beta"]);
  });

  test("the allowed names follow reloads", async () => {
    const root = directory({ "one.json": { metadata: { aliases: ["public"] } }, "two.json": {} });
    const reloading = await loadProvider(root);
    const request = await serve(framework, reloading, { header: { name: "x-f", allow: ["public"] } });
    const statuses = async () =>
      Promise.all(["one", "two"].map(async (name) => (await request({ "x-f": name })).status));
    expect(await statuses()).toEqual([200, 400]);
    write(root, { "one.json": {}, "two.json": { metadata: { aliases: ["public"] } } });
    await reloading.reload();
    expect(await statuses()).toEqual([400, 200]);
  });

  test.each([
    [undefined, "X-Features"],
    ["Accept, Origin", "Accept, Origin, X-Features"],
    ["x-features", "x-features"],
    ["*", "*"],
  ])("when the handler sets Vary to %j, it is sent as %j", async (own, vary) => {
    const handle = async ({ setHeader }) => {
      if (own) setHeader("Vary", own);
      return [];
    };
    const request = await serve(framework, provider, { header }, { handle });
    expect((await request()).headers.vary).toBe(vary);
  });

  test("an error from the handler varies too", async () => {
    const handle = () => Promise.reject(new Error("lost"));
    const request = await serve(framework, provider, { header }, { handle });
    expect(await request()).toMatchObject({ status: 500, headers: { vary: "X-Features" } });
  });

  test("a damaged header gives allowed features or the refusal", async () => {
    const request = await serve(framework, provider, { header });
    const byte = fc.integer({ min: 32, max: 255 }).filter((code) => code !== 127);
    const piece = fc.oneof(
      { weight: 4, arbitrary: fc.constantFrom("alpha", "A", "Beta", ",", ",", ", ", "\t") },
      fc.constantFrom("internal", "constructor", ";q=1", '"', "%2C", "\xa0", utf8("\ufeff"), utf8("😀")),
      byte.map((code) => String.fromCharCode(code)),
    );
    const canonical = new Map(Object.entries({ a: "alpha", alpha: "alpha", beta: "beta" }));
    const property = fc.asyncProperty(fc.array(piece, { maxLength: 5 }), async (pieces) => {
      const value = pieces.join("");
      const items = value.split(",").map((item) => item.replace(/^[ \t]+|[ \t]+$/g, ""));
      const names = items.filter(Boolean).map((item) => canonical.get(item.toLowerCase()));
      const body = names.filter((name, index) => names.lastIndexOf(name) === index);
      expect(await request({ "x-features": value })).toMatchObject(
        names.includes(undefined) ? REFUSED : { status: 200, body },
      );
    });
    await fc.assert(property, { numRuns: 100, examples: [[[utf8("\ufeff"), "alpha"]]] });
  });
});
