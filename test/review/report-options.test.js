import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { directory, FEATURES } from "../support/files.js";
import { cells, describePage, pick, report, shownOptions, shownSources, texts } from "./report-support.js";

describePage("the report's resolved options", (open) => {
  test("equal the library's, as features are picked, reordered and cleared", async () => {
    const provider = loadProviderSync(FEATURES);
    const page = await open(report(FEATURES), { permissions: ["clipboard-read", "clipboard-write"] });
    expect(await shownOptions(page)).toEqual(provider.getAllOptions([]));

    await pick(page, "checkout/mobile", "checkout/fast", "assistant/refunds");
    expect(await shownOptions(page)).toEqual(
      provider.getAllOptions(["checkout/mobile", "checkout/fast", "refunds"]),
    );

    await page.getByLabel("Move checkout/fast earlier").click();
    const reordered = provider.getAllOptions(["checkout/fast", "checkout/mobile", "refunds"]);
    expect(await shownOptions(page)).toEqual(reordered);
    await page.getByText("Copy JSON").click();
    await page.getByText("Copied.").waitFor();
    expect(JSON.parse(await page.evaluate(() => navigator.clipboard.readText()))).toEqual(reordered);

    await page.getByText("Clear").click();
    expect(await shownOptions(page)).toEqual(provider.getAllOptions([]));
    expect(await page.locator(".features :checked").count()).toBe(0);
  });

  test("name the source of each value and of each slot", async () => {
    const page = await open(report(FEATURES));
    await pick(page, "assistant/refunds");
    expect(await shownSources(page, ".changed summary")).toEqual({
      "myConfig.greeting": "shared/base",
      "assistant.model": "assistant/refunds",
      "assistant.tools": "assistant/refunds +1",
      "assistant.prompt": "assistant/refunds +2",
    });
    expect(await shownSources(page)).toMatchObject({ "checkout.retries": "_defaults.yaml" });

    await page.getByTitle("myConfig.greeting").click();
    await page.getByTitle("assistant.prompt").click();
    await expect.poll(() => page.locator(".sources").count(), { timeout: 30_000 }).toBe(2);
    expect(await cells(page.locator(".sources").first(), "tr")).toEqual([
      ["set by", "shared/base.yamlvia assistant/refunds", '"Hi"'],
      ["overrode", "_defaults.yaml", '"Hello"'],
    ]);
    expect(await cells(page.locator(".sources").last(), "tr")).toEqual(
      expect.arrayContaining([
        ["template", "_defaults.yaml", '"<<role>> <<style>><<extra>>"'],
        ["slot limit", "assistant/refunds.yaml", '"50 dollars"'],
      ]),
    );

    await pick(page, "feature_A");
    expect(await page.locator("details[open] .sources").count()).toBe(2);
  });

  test("show removals and changes of kind, and can be narrowed", async () => {
    const item = (id) => ({ id });
    const page = await open(
      report({
        "_defaults.json": {
          options: { a: { kept: 1, gone: 2, kind: { x: 1 }, items: [item(1), item(2)] }, b: 1 },
        },
        "f.json": { options: { a: { gone: { $delete: true }, kind: null, items: [item(1)], added: {} } } },
      }),
    );
    await pick(page, "f");
    expect(await shownOptions(page)).toEqual({
      a: { kept: 1, kind: null, items: [item(1)], added: {} },
      b: 1,
    });
    await page.getByLabel("Only changes").check();
    expect(await shownSources(page)).toEqual({
      "a.kind": "f",
      "a.items[1]": "removed by f",
      "a.added": "f",
      "a.gone": "removed by f",
    });
    expect(await texts(page, ".view [role=status]")).toEqual(["4 changes from the defaults"]);
    await page.getByLabel("Filter by path").fill("A.KIND");
    expect(await shownSources(page)).toEqual({ "a.kind": "f" });
  });

  test("follow constraints and experiments", async () => {
    const provider = loadProviderSync(FEATURES);
    const page = await open(report(FEATURES));
    const field = page.getByLabel("Constraints");
    await pick(page, "checkout/mobile");
    for (const [text, retries, note] of [
      ['{"client":"web"}', 0, /^Conditions are tested/],
      ['{"client":', 2, /^This isn't JSON: .* conditions are ignored\.$/],
      ["[]", 2, /^Give a JSON object, not an array/],
      ['{"client":"ios"}', 2, /^Conditions are tested/],
      ["", 2, /^Without constraints/],
    ]) {
      await field.fill(text);
      expect((await shownOptions(page)).checkout.retries, text).toBe(retries);
      expect(await page.locator("#constraints-note").textContent()).toMatch(note);
      expect(await page.getByText("dropped by its conditions").count()).toBe(retries === 0 ? 1 : 0);
    }

    const request = Array.from({ length: 100 }, (_, id) => ({
      constraints: { user: { id } },
      experiments: true,
    })).find((each) => provider.select([], each).isEnabled("checkout/fast"));
    await field.fill(JSON.stringify(request.constraints));
    await page.getByLabel("Assign experiments").check();
    expect(await shownOptions(page)).toEqual(provider.getAllOptions(["checkout/mobile"], request));
    expect(await texts(page, ".layers .name")).toEqual(["Defaults", "checkout: fast", "checkout/mobile"]);
  });

  test("use Liquid, text files, regular expressions and version ranges under the content policy", async () => {
    const page = await open(
      report({
        ".optify/config.json": { areConfigurableValuesEnabled: true },
        "hello.liquid": "Hello {{ name | strip_html | upcase }}",
        "f.json": {
          conditions: {
            and: [
              { jsonPointer: "/os", matches: "(?i)^ios" },
              { jsonPointer: "/app", semver: "^2.1" },
            ],
          },
          options: {
            text: {
              $type: "Optify.ConfigurableString",
              base: { file: "hello.liquid" },
              arguments: { name: "a<!-- > -->b" },
            },
          },
        },
      }),
    );
    await pick(page, "f");
    await page.getByLabel("Constraints").fill('{"os":"iOS 19","app":"2.4.0"}');
    expect(await shownOptions(page)).toEqual({ text: "Hello AB" });
    await page.getByLabel("Constraints").fill('{"os":"iOS 19","app":"3.0.0"}');
    expect(await texts(page, ".view .empty")).toEqual(["There are no values to show."]);
  });

  test("keep each directory's own settings, take --environment, and conceal outside values", async () => {
    const root = directory({
      "app/flags/.optify/config.json": { placeholders: true },
      "app/flags/_defaults.json": { options: { host: "test", url: "https://${host}/${env:TOKEN}" } },
      "app/flags/_defaults.prod.json": { options: { host: "live" } },
      "lib/flags/_defaults.json": { options: { literal: "${host}" } },
    });
    const args = ["--dir", join(root, "lib/flags"), "--environment", "prod"];
    const page = await open(report(join(root, "app/flags"), { args, env: { TOKEN: "open-sesame" } }));
    expect(await shownOptions(page)).toEqual({
      host: "live",
      url: "https://live/${env:TOKEN}",
      literal: "${host}",
    });
    expect(await shownSources(page)).toEqual({
      host: "app/flags/_defaults.prod.json",
      url: "app/flags/_defaults.json",
      literal: "lib/flags/_defaults.json",
    });
    expect(await texts(page, "header dd")).toEqual([
      "app/flags, lib/flags",
      "prod",
      expect.stringMatching(/^[\da-f]{16}$/),
    ]);
  });

  test("show a key that can't be read as a problem, beside the other keys", async () => {
    const page = await open(
      report({
        "_defaults.json": {
          options: { fine: 1, list: [], text: { template: "<<a>>", values: { a: "<<a>>" } } },
        },
        "mends.json": { options: { text: { values: { a: "mended" } } } },
        "breaks.json": { options: { fine: { $append: [2] } } },
      }),
    );
    expect(await texts(page, "[role=alert]")).toEqual([
      expect.stringMatching(/^The key "text" can't be read\. TEMPLATE_defaults\.json: .*cycle/),
    ]);
    expect(await shownOptions(page)).toEqual({ fine: 1, list: [] });
    expect(await page.getByText("Copy JSON").isDisabled()).toBe(true);

    await pick(page, "mends", "breaks");
    expect(await texts(page, "[role=alert]")).toEqual([
      expect.stringMatching(/^The key "fine" can't be read\. INVALID_OPTIONSbreaks\.json: /),
    ]);
    expect(await shownSources(page)).toEqual({ list: "_defaults.json", text: "mends +1" });
  });

  test("aren't shown from a page whose data was edited", async () => {
    const file = report({ "_defaults.json": { options: { text: "as reviewed" } } });
    writeFileSync(file, readFileSync(file, "utf8").replace("as reviewed", "edited"));
    expect(await texts(await open(file), "body > [role=alert]")).toEqual([
      expect.stringContaining("The bundle is damaged"),
    ]);
  });
});
