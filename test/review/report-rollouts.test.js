import { expect, test } from "vitest";
import { describePage, pick, report, texts } from "./report-support.js";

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
});
