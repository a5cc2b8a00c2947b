import { expect, test } from "vitest";
import { cells, describePage, openTab, pick, report, shownOptions, texts } from "./report-support.js";

const TEAM = {
  "_defaults.json": { imports: ["floor"], options: { size: 0, mode: "plain" } },
  "floor.json": { metadata: { owners: "ops", isPersistent: true, bestBeforeDate: "2001-01-01" } },
  "base.json": { metadata: { owners: ["ops", "Zoë"], details: "The common ground" }, options: { size: 1 } },
  "middle.json": { metadata: { owners: "web", bestBeforeDate: "2001-01-01" }, imports: ["base"] },
  "top.json": {
    metadata: { aliases: ["o"], owners: "web", bestBeforeDate: "2999-01-01" },
    imports: ["base", "middle"],
    options: { mode: "top" },
  },
  "rival.json": { conditions: { jsonPointer: "/os", equals: "ios" }, options: { size: 2, mode: "rival" } },
  "_experiments/trial.json": {
    unit: "/id",
    coverage: 0.5,
    group: { name: "home", range: [0.2, 0.6] },
    variants: [
      { name: "control", weight: 3 },
      { name: "new", weight: 1, features: ["o"] },
    ],
  },
  "_experiments/whole.json": { unit: "/id", variants: [{ name: "on" }] },
};

describePage("the report's views", (open) => {
  test("list, search and filter the features", async () => {
    const page = await open(report(TEAM));
    expect((await cells(page, ".features > li")).map((row) => row.slice(1))).toEqual([
      ["base", "ops, Zoë", ""],
      ["floor", "ops", "persistent"],
      ["middle", "web", "expired 2001-01-01"],
      ["rivalconditional", "no owner", ""],
      ["topo", "web", "until 2999-01-01"],
    ]);
    for (const [query, filter, names] of [
      ["O", "All", ["top", "base", "floor"]],
      ["ZOE\u0308", "All", ["base"]],
      ["ops ground", "All", ["base"]],
      [".*", "All", []],
      ["web", "Expired", ["middle"]],
      ["", "No owner", ["rival"]],
      ["", "Conditional", ["rival"]],
      ["", "In conflict", ["base", "middle", "rival", "top"]],
    ]) {
      await page.getByLabel("Search the features").fill(query);
      await page.getByLabel("Filter the features").selectOption(filter);
      expect(await texts(page, ".features .link"), `${query} ${filter}`).toEqual(names);
    }
  });

  test("draw each feature to the right of its imports, and describe one", async () => {
    const page = await open(report(TEAM));
    await pick(page, "middle");
    await openTab(page, "Imports 4");
    const nodes = await page
      .locator(".node")
      .evaluateAll((all) =>
        all.map((node) => ({ label: node.ariaLabel, x: node.offsetLeft, y: node.offsetTop })),
      );
    const columns = [...new Set(nodes.map(({ x }) => x))].sort((a, b) => a - b);
    expect(Object.fromEntries(nodes.map(({ label, x }) => [label, columns.indexOf(x)]))).toEqual({
      "base, enabled": 0,
      "middle, enabled, imports base": 1,
      "top, imports base, middle": 2,
      floor: 0,
      "_defaults, imports floor": 1,
    });
    expect(new Set(nodes.map(({ x, y }) => `${x} ${y}`)).size).toBe(5);

    await page.getByLabel("top, imports").click();
    expect(Object.fromEntries(await cells(page, ".subject .facts > div"))).toEqual({
      File: "top.json",
      Aliases: "o",
      Owners: "web",
      Expiry: "until 2999-01-01",
      Imports: "basemiddle",
      Experiments: "trial: new",
      "Conflicts at": "modesize",
    });
    expect(JSON.parse(await page.locator(".subject pre").textContent())).toEqual({ mode: "top" });
    await page.getByText("Add to the selection").click();
    expect(await texts(page, ".layers .name")).toEqual(["Defaults", "middle", "top"]);
  });

  test("list the conflicts, among all features or within the selection", async () => {
    const page = await open(report(TEAM));
    await openTab(page, "Conflicts 2");
    expect(await texts(page, ".cards h3")).toEqual(["mode", "size"]);
    expect(await cells(page.locator(".cards > li").last(), ".sides > li")).toEqual([
      ["1", "basemiddletop"],
      ["2", "rival"],
    ]);
    await page.getByLabel("Filter by path or feature").fill("middle");
    expect(await texts(page, ".cards h3")).toEqual(["size"]);

    await openTab(page, "Options");
    await pick(page, "base", "rival");
    expect(await texts(page, "summary:has(.warning) > code")).toEqual(['"size": 2,']);
    await page.getByText("Order matters at 1 path").click();
    expect(await cells(page, ".sides > li")).toEqual([
      ["1", "base"],
      ["2", "rival"],
    ]);
  });

  test("give each variant's share, after coverage and the group", async () => {
    const page = await open(report(TEAM));
    await page.getByLabel("Constraints").fill('{"id":"anyone"}');
    await page.getByLabel("Assign experiments").check();
    await openTab(page, "Experiments 2");
    const [trial, whole] = await page.locator(".cards > li").all();
    expect(await texts(trial, "dd")).toEqual(["/id", "50%", "home, 20% to 60%"]);
    expect((await cells(trial, "tbody tr")).map((row) => row.slice(0, 2))).toEqual([
      ["control", "15%"],
      ["new", "5%"],
      ["Not in the experiment", "80%"],
    ]);
    expect(await cells(whole, "tbody tr")).toEqual([["on", "100%", "noneassigned"]]);
  });

  test("keep markup, Markdown and terminal escapes as text", async () => {
    const text = "</script><!--<script><img src=x onerror=alert(1)> &amp; [a](b) $& \u001b[31m\u202e";
    const shown = text.replace("\u001b", "\\u001b").replace("\u202e", "\\u202e");
    const name = `<b id="x" onclick='y'>&lt;`;
    const page = await open(
      report({
        [`${name}.json`]: {
          metadata: { aliases: [text], owners: text, details: text },
          options: { [text]: text },
        },
        "other.json": { options: { [text]: "other" } },
        "user.json": { imports: [name] },
        [`_experiments/${name}.json`]: {
          unit: "/id",
          seed: text,
          variants: [{ name: text, features: [name] }],
        },
      }),
    );
    await pick(page, "other", name);
    expect(await shownOptions(page)).toEqual({ [text]: text });
    expect(await texts(page, ".features > :first-child :is(.link, .badge, .owners)")).toEqual([
      name,
      shown,
      shown,
    ]);
    await page.locator(".features .link").first().click();
    for (const [tab, expected] of [
      ["Feature", shown],
      ["Options", shown],
      ["Imports", name],
      ["Conflicts", shown],
      ["Experiments", shown],
    ]) {
      await openTab(page, tab);
      expect(await page.getByRole("tabpanel").textContent(), tab).toContain(expected);
      expect(await page.locator("body :is(img, b, a, script, [onclick])").count(), tab).toBe(0);
    }
  });

  test("say so when there is nothing to show", async () => {
    const page = await open(report({ "_defaults.yaml": "" }));
    expect(await texts(page, ".catalog .empty")).toEqual(["There are only defaults."]);
    for (const [tab, message] of [
      ["Options", /no values/],
      ["Imports 0", /No feature imports/],
      ["Conflicts 0", /No conflicts/],
      ["Experiments 0", /no experiments/],
      ["Feature", /Follow a feature's name/],
    ]) {
      await openTab(page, tab);
      expect(await page.locator(".view .empty").textContent()).toMatch(message);
    }
  });

  test("build only a page of each list with 5,000 features, and reach them all", async () => {
    const files = {
      "_defaults.json": {
        options: { values: Object.fromEntries(Array.from({ length: 500 }, (_, key) => [`k${key}`, -1])) },
      },
    };
    for (let id = 0; id < 5000; id++) {
      const imports = id < 50 ? [] : [`f${id % 50}`];
      files[`f${id}.json`] = { imports, options: { values: { [`k${id % 500}`]: id } } };
    }
    const page = await open(report(files));
    expect(await page.locator(".features > li").count()).toBe(100);
    await page.getByText("Show 100 more of 4,900").click();
    expect(await page.locator(".features > li").count()).toBe(200);
    expect(await page.locator(".features > :nth-child(101) input:focus").count()).toBe(1);

    await page.getByLabel("Search the features").fill("f4999");
    await pick(page, "f4999");
    expect(await texts(page, "summary > code")).toEqual(['"k49": 49,', '"k499": 4999']);
    for (const tab of ["Imports 4,950", "Conflicts 500"]) {
      await openTab(page, tab);
      expect(await page.locator("*").count(), tab).toBeLessThan(5000);
    }
  });
});
