import { expect, test } from "vitest";
import { FEATURES } from "../support/files.js";
import { project } from "../support/project.js";
import {
  cells,
  describePage,
  leastContrast,
  openTab,
  pick,
  press,
  report,
  shownOptions,
  texts,
} from "./report-support.js";

const FILES = {
  "_defaults.yaml": "options: { k: 0 }",
  "_defaults.production.yaml": "options: { k: 1 }",
  "_defaults.staging.yaml": "",
  "_constraints.yaml": "/id: id\n/email: text\n/country: [CA, US]\n/old: boolean",
  "_segments/staff.yaml": 'members: { jsonPointer: /email, endsWith: "@example.com" }',
  "_segments/sample.yaml": "{ members: { segment: staff }, percent: 0.01, unit: /id }",
  "fast.yaml": "options: { k: 2 }\nmetadata: { bestBeforeDate: 2999-01-20 }",
  "_rollouts/fast.yaml": `
unit: /id
rules:
  - conditions: { segment: staff }
    until: 2999-01-17
  - environments: [production]
    percent: { 2999-01-10: 25, 2999-01-17: 100 }
kill: { conditions: { jsonPointer: /old, equals: true } }`,
  "dead.yaml": "",
  "_rollouts/dead.yaml": "kill: true\nrules: [{ percent: 100 }]",
  "later.yaml": "",
  "_rollouts/later.yaml": "rules: [{ from: 2999-01-10 }, { from: 2999-01-17 }]",
  "plain.yaml": "",
};

function card(page, name) {
  return page.locator(".cards > li", { has: page.getByRole("heading", { name, exact: true }) });
}

async function ask(page, constraints, date, environment) {
  await page.getByLabel("Constraints").fill(JSON.stringify(constraints));
  await page.getByLabel("Date").fill(date);
  await page.getByLabel("Environment").selectOption(environment);
}

describePage("the report of a directory with rollouts", (open) => {
  test("shows what is rolled out as a change from the defaults, and a kill as a kill", async () => {
    const page = await open(
      report({
        "_defaults.yaml": "options: { k: 0 }",
        "everyone.yaml": "options: { k: 1 }",
        "_rollouts/everyone.yaml": "rules: [{ percent: 100 }]",
        "dead.yaml": "options: { k: 2 }",
        "_rollouts/dead.yaml": "kill: true",
      }),
    );
    await pick(page, "dead");
    expect(await texts(page, ".layers > li")).toEqual([
      expect.stringContaining("Defaults"),
      expect.stringMatching(/Rolled out.*everyone/),
      expect.stringMatching(/dead.*killed/),
    ]);
    expect(await texts(page, ".json .changed .value")).toEqual(["1"]);
  });

  test("gives each feature the state that list does, on any date and in any environment", async () => {
    const { json } = project(FILES);
    const listed = (...args) => json("list", ...args).map(({ rollout }) => rollout);
    const page = await open(report(FILES));
    expect(await texts(page, ".features .state")).toEqual(listed());
    await page.getByLabel("Date").fill("2999-02-01");
    expect(await texts(page, ".features .state")).toEqual(listed("--now", "2999-02-01"));
    expect(await texts(page, ".features .danger")).toEqual(["expired 2999-01-20"]);
    await page.getByLabel("Environment").selectOption("staging");
    expect(await texts(page, ".features .state")).toEqual(
      listed("--now", "2999-02-01", "--environment", "staging"),
    );
  });

  test("keeps the states in step with the answers when the clock passes a date", async () => {
    const page = await open(report(FILES));
    await page.clock.setFixedTime("2999-01-11");
    await pick(page, "plain");
    expect(await texts(page, ".features > li:has(.on) .link")).toEqual(["later"]);
  });

  test("filters the features and the rollouts by state", async () => {
    const page = await open(report(FILES));
    for (const [filter, name] of Object.entries({
      "Rolled out": "fast",
      Scheduled: "later",
      Killed: "dead",
      Off: "plain",
    })) {
      await page.getByLabel("Filter the features").selectOption(filter);
      expect(await texts(page, ".features .link"), filter).toEqual([name]);
    }
    await openTab(page, "Rollouts 3");
    await page.getByLabel("Filter by feature or state").fill("production");
    expect(await texts(page, ".cards h3")).toEqual(["fast"]);
    await page.getByLabel("Filter by feature or state").fill("nothing");
    expect(await texts(page, ".view .empty")).toEqual(["No rollout matches."]);
  });

  test("draws each kill and rule over time, as a table whose cells are filled to their percent", async () => {
    const page = await open(report(FILES));
    await openTab(page, "Rollouts");
    const chart = page.getByRole("group", { name: "The rollout of fast over time" }).getByRole("table");
    expect(await cells(chart, "tr")).toEqual([
      ["before 2999-01-10 now", "from 2999-01-10", "from 2999-01-17"],
      ["Kill if /old is true"],
      ["in force", "in force", "in force"],
      ["Rule 1 until 2999-01-17 if in segment staff"],
      ["100%", "100%", "ended"],
      ["Rule 2 in production"],
      ["0%", "25%", "100%"],
    ]);
    const heights = await chart
      .locator("tbody:last-child .level")
      .evaluateAll((all) => all.map((level) => level.offsetHeight / level.parentElement.clientHeight));
    expect(heights).toEqual([0, 0.25, 1].map((share) => expect.closeTo(share, 1)));
    expect(await texts(card(page, "dead"), "td")).toEqual(["in force", "killed"]);
    expect((await cells(card(page, "later"), "tr")).at(-1)).toEqual(["not yet", "not yet", "not reached"]);

    await ask(page, {}, "2999-01-10", "staging");
    expect(await texts(chart, "[aria-current]")).toEqual(["from 2999-01-10 chosen"]);
    expect((await cells(chart, "tr")).at(-1)).toEqual(["not here", "not here", "not here"]);
  });

  test("answers as the why command does", async () => {
    const { json } = project(FILES);
    const page = await open(report(FILES));
    await openTab(page, "Rollouts");
    expect(await texts(card(page, "fast"), ".why > p")).toEqual([
      "Off for a request with no attributes: nothing turned it on.",
    ]);
    for (const [constraints, date, environment, verdict] of [
      [
        { email: "a@example.com" },
        "2999-01-01",
        "staging",
        "On for this request: its rollout gives it to this request.",
      ],
      [
        { email: "a@example.com", old: "true" },
        "2999-01-01",
        "staging",
        "Off for this request: it is killed.",
      ],
      [{ country: "CA" }, "2999-01-12", "production", "Off for this request: nothing turned it on."],
      [{ id: 7 }, "2999-01-17", "production", "On for this request: its rollout gives it to this request."],
    ]) {
      await ask(page, constraints, date, environment);
      const { steps } = json(
        "why",
        "fast",
        "--constraints",
        JSON.stringify(constraints),
        "--now",
        date,
        "--environment",
        environment,
      );
      expect(await texts(card(page, "fast"), ".why > p")).toEqual([verdict]);
      expect(await cells(card(page, "fast"), ".steps > li")).toEqual(
        steps.map(({ holds, detail }) => [holds ? "yes" : "no", detail]),
      );
    }
    await pick(page, "plain");
    await page.locator(".features .link", { hasText: "plain" }).click();
    expect(await texts(page, ".subject :is(.state, .why)")).toEqual([
      "off",
      "On for this request: it was requested.",
    ]);
  });

  test("starts in --environment, and keeps what the reader entered when it changes", async () => {
    const page = await open(report(FILES, { args: ["--environment", "Production"] }));
    expect(await page.getByLabel("Environment").inputValue()).toBe("production");
    expect(await shownOptions(page)).toEqual({ k: 1 });
    await pick(page, "plain");
    await page.getByLabel("Search the features").fill("fast");
    await page.locator(".features .link").click();
    await ask(page, { id: 1 }, "2999-02-01", "(none)");
    expect(await texts(page, ".features .link")).toEqual(["fast"]);
    expect(await texts(page, ".layers .name")).toEqual(["Defaults", "Rolled out", "plain"]);
    expect(await texts(page, ".subject :is(h3, .why strong)")).toEqual(["fast", "Off for this request"]);
    await page.getByLabel("Environment").selectOption("production");
    await openTab(page, "Options");
    expect(await shownOptions(page)).toEqual({ k: 2 });
  });

  test("says what is wrong with a date or with constraints", async () => {
    const page = await open(report(FILES));
    const note = (name) => page.locator(`#${name}-note`).textContent();
    expect(await texts(page, ".declared > li")).toEqual([
      "/id: id",
      "/email: text",
      "/country: CA, US",
      "/old: boolean",
    ]);
    await page.getByLabel("Constraints").fill('{"emial": "a@example.com"}');
    expect(await note("constraints")).toContain('Did you mean "/email"?');
    await page.getByLabel("Constraints").fill('{"id": 12345678901234567891}');
    expect(await note("constraints")).toContain("too large to be read exactly");

    await page.getByLabel("Date").fill("2999-02-01");
    await page.getByLabel("Date").fill("2999-02-31");
    expect(await note("date")).toContain("This isn't a date, so the clock is used.");
    expect(await page.getByLabel("Date").getAttribute("aria-invalid")).toBe("true");
    expect(await texts(page, ".features .scheduled")).toEqual(["starts on 2999-01-10"]);
  });

  test("shows who is in each segment, what names it, and whether the request is in it", async () => {
    const page = await open(report(FILES));
    await openTab(page, "Segments 2");
    expect(await texts(card(page, "sample"), "dd")).toEqual([
      "in segment staff",
      "0.01% of those ids",
      "/id",
      "nothing",
      "_segments/sample.yaml",
    ]);
    expect(await texts(card(page, "staff"), ".links > li")).toEqual(["_segments/sample.yaml", "fast"]);
    expect(await texts(page, ".steps .badge")).toEqual(["no", "no"]);
    await page.getByLabel("Constraints").fill('{"id": 1, "email": "a@example.com"}');
    expect(await cells(page, ".steps > li")).toEqual([
      ["no", expect.stringMatching(/^The request is not in the segment "sample" .*not below 0.01%/)],
      ["yes", expect.stringMatching(/^The request is in the segment "staff" .*a@example.com/)],
    ]);
    await page.getByLabel("Filter by name").fill("STA");
    expect(await texts(page, ".cards h3")).toEqual(["staff"]);
  });

  test("shows where and when an experiment runs", async () => {
    const experiment = "{ unit: /id, environments: [staging], until: 2999-01-01, variants: [{ name: a }] }";
    const page = await open(report({ "_defaults.staging.yaml": "", "_experiments/e.yaml": experiment }));
    await openTab(page, "Experiments");
    expect(await texts(page, ".cards dd")).toEqual(["/id", "100%", "staging", "until 2999-01-01"]);
    await page.getByLabel("Assign experiments").check();
    await ask(page, { id: 1 }, "2998-01-01", "staging");
    expect(await texts(page, ".variants .badge")).toEqual(["assigned"]);
  });

  test("is used by keyboard alone, and the focus is never lost", async () => {
    const page = await open(report(FILES), { viewport: { width: 320, height: 700 } });
    expect(await press(page, "Tab", "ArrowDown")).toBe("Environment");
    expect(await press(page, ...Array(7).fill("Tab"))).toBe("Constraints");
    await page.keyboard.type('{"id": 1}');
    expect(await press(page, "Tab")).toBe("Date");
    await page.keyboard.type("2999-01-17");
    expect(await press(page, "Tab", "ArrowRight")).toBe("Rollouts 3");
    expect(await texts(card(page, "fast"), ".why strong")).toEqual(["On for this request"]);

    expect(await press(page, "Tab", "Tab", "Tab", "Tab", "Tab")).toBe("The rollout of fast over time");
    const scrolled = () => page.evaluate(() => document.activeElement.scrollLeft);
    await expect.poll(scrolled).toBeGreaterThan(0);
    await press(page, "ArrowLeft");
    await expect.poll(scrolled).toBe(0);

    expect(await press(page, "Shift+Tab", "Enter", "Tab")).toBe("Add to the selection");
    expect(await texts(page, ".subject .why strong")).toEqual(["On for this request"]);
    expect(await press(page, "Shift+Tab", "Shift+Tab", "Home", "ArrowRight", "ArrowRight")).toBe(
      "Segments 2",
    );
    expect(await press(page, "Tab", "Tab", "Tab")).toBe("fast");
  });

  test.each(["light", "dark"])("has contrast and named controls in the %s theme", async (colorScheme) => {
    const page = await open(report(FILES), { colorScheme });
    await page.getByLabel("Constraints").fill('{"email": "a@example.com", "contry": "CA"}');
    await page.locator(".features .link").nth(1).click();
    for (const tab of ["Rollouts", "Segments", "Feature"]) {
      await openTab(page, tab);
      expect(await page.evaluate(leastContrast), tab).toBeGreaterThanOrEqual(4.5);
      expect(await page.locator("body").ariaSnapshot(), tab).not.toMatch(
        /- (button|combobox|searchbox|textbox|tab)(?! ")\b/,
      );
    }
  });

  test("keeps users' text as text, and inside a narrow window", async () => {
    const text = `</script><img src=x onerror=alert(1)>\u001b[31m\u202e${"x".repeat(150)}`;
    const name = `<b onclick='y'>${"x".repeat(150)}`;
    const conditions = { jsonPointer: `/${text}`, equals: text };
    const page = await open(
      report({
        [`_defaults.${"e".repeat(150)}.yaml`]: "",
        "_constraints.json": { [`/${text}`]: [text] },
        [`${name}.json`]: {},
        [`_segments/${name}.json`]: { members: conditions, seed: text, metadata: { [text]: text } },
        [`_rollouts/${name}.json`]: {
          unit: `/${text}`,
          seed: text,
          metadata: { [text]: text },
          kill: { conditions },
          rules: [
            {
              conditions: { not: { segment: name } },
              percent: { "2999-01-01T01:02:03.004": 5, "2999-02-01": 9 },
            },
          ],
        },
      }),
    );
    await page.getByLabel("Constraints").fill(JSON.stringify({ [text]: text }));
    await page.locator(".features .link").click();
    for (const width of [320, 800, 1200]) {
      await page.setViewportSize({ width, height: 700 });
      for (const tab of ["Rollouts", "Segments", "Feature"]) {
        await openTab(page, tab);
        expect(await page.getByRole("tabpanel").textContent(), tab).toContain(
          "<img src=x onerror=alert(1)>\\u001b[31m\\u202e",
        );
        expect(await page.locator("body").textContent(), tab).not.toContain("\u202e");
        expect(await page.locator("body :is(img, b, script, [onclick])").count(), tab).toBe(0);
        const overflows = await page
          .locator("html, .scroll")
          .evaluateAll((all) => all.map((node) => node.scrollWidth - node.clientWidth));
        expect(overflows, `${tab} at ${width}`).toEqual([0, 0, 0, 0]);
      }
    }
  });

  test("draws only a part of a huge rollout or segment, and says so", async () => {
    const day = (n) => new Date(Date.UTC(2999, 0, 1 + n)).toISOString().slice(0, 10);
    const numbers = (length) => Array.from({ length }, (_, n) => n);
    const rules = numbers(60).map((n) => ({ conditions: { jsonPointer: "/n", equals: n } }));
    rules[0].percent = Object.fromEntries(numbers(100).map((n) => [day(n), n + 1]));
    const page = await open(
      report({
        "a.yaml": "",
        "_rollouts/a.json": { unit: "/id", rules },
        "_segments/many.json": { members: { jsonPointer: "/id", in: numbers(100_000) } },
      }),
    );
    await openTab(page, "Rollouts");
    await page.getByLabel("Date").fill(day(69));
    expect(await page.locator(".timeline td").count()).toBe(40 * 50);
    expect(await page.locator("td.now").first().textContent()).toBe("70%");
    expect(await texts(page, ".rollout > p.note")).toEqual([
      "Of 101 periods, 40 are drawn. Change the date to see the others.",
      "Of 60 kills and rules, the first 50 are drawn.",
    ]);
    await openTab(page, "Segments");
    expect(await page.locator(".segment dd").first().textContent()).toBe("/id is in [0, 1, 2, 99,997 more]");
  });

  test("adds no tab, field or state for a directory without rollouts or segments", async () => {
    const page = await open(report(FEATURES));
    expect(await texts(page, "[role=tab]")).toEqual([
      "Options",
      "Imports 2",
      "Conflicts 1",
      "Experiments 1",
      "Feature",
    ]);
    expect(await page.locator(".state, #date, .declared, header .facts select").count()).toBe(0);
  });
});
