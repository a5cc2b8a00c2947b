import { expect, test } from "vitest";
import { FEATURES } from "../support/files.js";
import {
  describePage,
  leastContrast,
  openTab,
  pick,
  press,
  report,
  shownOptions,
  texts,
} from "./report-support.js";

describePage("the report's accessibility", (open) => {
  test("features are picked, reordered and removed by keyboard, and the focus is never lost", async () => {
    const page = await open(report(FEATURES));
    const order = async () => (await texts(page, ".layers .name")).slice(1);
    expect(await press(page, "Tab", "Tab")).toBe("Search the features");
    await page.keyboard.type("checkout");
    expect(await press(page, "Enter", "ArrowDown", "ArrowDown", "Space")).toBe("Select checkout/mobile");
    expect(await order()).toEqual(["checkout/fast", "checkout/mobile"]);

    // Tab stops at one row of the list, however long that is.
    expect(await press(page, "Home", "Tab", "Tab")).toBe("Clear");
    expect(await press(page, "Tab", "Tab", "Enter")).toBe("Move checkout/fast later");
    expect(await order()).toEqual(["checkout/mobile", "checkout/fast"]);
    expect((await shownOptions(page)).checkout.timeoutMs).toBe(2000);
    expect(await texts(page, ".selection [role=status]")).toEqual(["checkout/fast is now 2 of 2."]);
    expect(await press(page, "Enter")).toBe("Move checkout/fast later");
    expect(await order()).toEqual(["checkout/mobile", "checkout/fast"]);

    expect(await press(page, "Tab", "Enter")).toBe("Remove checkout/mobile");
    expect(await press(page, "Enter")).toBe("Clear");
    expect(await order()).toEqual([]);
  });

  test("tabs, sources and features are reached by keyboard", async () => {
    const page = await open(report(FEATURES));
    await page.getByLabel("Assign experiments").focus();
    expect(await press(page, "Tab")).toBe("Options");
    expect(await press(page, "Tab", "Tab", "Tab", "Tab")).toBe("myConfig.greeting");
    expect(await press(page, "End", "ArrowUp", "Enter")).toBe("checkout.timeoutMs");
    expect(await page.locator(".sources").textContent()).toBe("set by_defaults.yaml5000");

    await page.getByRole("tab", { selected: true }).focus();
    expect(await press(page, "ArrowLeft")).toBe("Feature");
    expect(await press(page, "ArrowRight", "ArrowRight")).toBe("Imports 2");
    expect(await press(page, "Tab", "Tab")).toBe("shared/base");
    expect(await press(page, "Enter", "Tab", "Enter")).toBe("Remove from the selection");
    expect(await page.getByRole("tabpanel", { name: "Feature" }).locator("h3").textContent()).toBe(
      "shared/base",
    );
  });

  test.each(["light", "dark"])(
    "in the %s theme, text has contrast and controls have names",
    async (colorScheme) => {
      const page = await open(report(FEATURES), { colorScheme });
      await pick(page, "checkout/fast", "checkout/mobile", "assistant/refunds");
      await page.locator(".features .link").first().click();
      for (const tab of ["Options", "Imports", "Conflicts", "Experiments", "Feature"]) {
        await openTab(page, tab);
        expect(await page.evaluate(leastContrast), tab).toBeGreaterThanOrEqual(4.5);
        expect(await page.locator("body").ariaSnapshot(), tab).not.toMatch(
          /- (button|checkbox|combobox|searchbox|textbox|tab)(?! ")\b/,
        );
      }
    },
  );

  test("the theme follows the system until the reader chooses one", async () => {
    const page = await open(report(FEATURES), { colorScheme: "dark" });
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await background()).toBe("rgb(21, 24, 29)");
    await page.getByLabel("Theme").selectOption("Light");
    expect(await background()).toBe("rgb(255, 255, 255)");
  });

  test("nothing runs off the side of a narrow window", async () => {
    const long = "x".repeat(200);
    const page = await open(
      report({
        [`${long}.json`]: { metadata: { aliases: [`a${long}`], owners: long }, options: { [long]: long } },
        "b.json": { options: { [long]: 1 } },
        "c.json": { imports: [long] },
        "_experiments/e.json": { unit: "/id", variants: [{ name: long, features: [long] }] },
      }),
    );
    await pick(page, "b", long);
    await page.locator(".features .link").last().click();
    for (const width of [320, 800, 1200]) {
      await page.setViewportSize({ width, height: 700 });
      for (const tab of ["Options", "Conflicts", "Experiments", "Feature"]) {
        await openTab(page, tab);
        const overflows = await page
          .locator("html, .scroll")
          .evaluateAll((all) => all.map((node) => node.scrollWidth - node.clientWidth));
        expect(overflows, `${tab} at ${width}`).toEqual([0, 0, 0, 0]);
      }
    }
  });
});
