import { expect, test } from "vitest";
import { MOST_RETAINED, soak } from "../../bench/support/soak-run.js";

test("through reloads under HTTP load, no request fails or mixes revisions, and old ones are freed", async () => {
  const result = await soak({ reloads: 60, warmUp: 0 });
  expect(result).toMatchObject({ swapped: 40, refused: 20, wrong: 0, failed: 0, mixed: 0 });
  expect(result.overtaken).toBeGreaterThan(0);
  expect(result.retained).toBeLessThanOrEqual(MOST_RETAINED);
});
