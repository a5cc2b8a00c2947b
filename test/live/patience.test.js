import { setTimeout as sleep } from "node:timers/promises";
import { loadProvider } from "optifold";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { rejectionOf } from "../support/errors.js";
import { observed } from "../support/reloads.js";

const at = (n) => ({ defaults: { n } });
const never = () => new Promise(() => {});

beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] }));
afterEach(() => void vi.useRealTimers());

async function pass(ms) {
  for (let turn = 0; turn < 10; turn++) await sleep(1);
  await vi.advanceTimersByTimeAsync(ms);
}

describe.each(["load()", "onBeforeReload"])("when %s stalls on the first reload", (which) => {
  async function stalled() {
    let answer;
    const stall = new Promise((resolve) => {
      answer = resolve;
    });
    let loads = 0;
    const load = async () => {
      const n = loads++;
      if (n === 1 && which === "load()") await stall;
      return at(n);
    };
    const onBeforeReload = (next) => (next.getOptions("n", []) === 1 ? stall : undefined);
    const { provider, errors } = await observed({ load }, { onBeforeReload });
    const first = rejectionOf(provider.reload());
    return { provider, errors, first, answer, n: () => provider.getOptions("n", []) };
  }

  test("it fails after 30 s, the next reload runs, and the late result is dropped", async () => {
    const { provider, errors, first, answer, n } = await stalled();
    const second = provider.reload();
    await pass(29_999);
    expect([errors, n()]).toEqual([[], 0]);
    await pass(1);
    await second;
    expect([errors, n()]).toEqual([[await first], 2]);
    expect(errors[0].message).toContain(`${which} gave no answer in 30 s`);
    answer();
    await pass(0);
    expect(n()).toBe(2);
  });

  test.each([
    ["applies if no newer one has", false, 1],
    ["is dropped after close()", true, 0],
  ])("the late result %s", async (_, closes, expected) => {
    const { provider, first, answer, n } = await stalled();
    await pass(30_000);
    await first;
    if (closes) await provider.close();
    answer();
    await pass(0);
    expect(n()).toBe(expected);
  });
});

test("a watch() that stalls fails the start, and is stopped if it answers later", async () => {
  const stop = vi.fn();
  const watch = () => new Promise((resolve) => setTimeout(resolve, 40_000, stop));
  const failed = rejectionOf(loadProvider({ load: async () => at(0), watch }, { watch: true }));
  await pass(30_000);
  expect((await failed).message).toContain("watch() gave no answer in 30 s");
  await pass(10_000);
  expect(stop).toHaveBeenCalledOnce();
});

test("close() gives up on a source that never stops", async () => {
  const provider = await loadProvider({ load: async () => at(0), watch: () => never }, { watch: true });
  const closed = provider.close();
  await pass(30_000);
  await expect(closed).resolves.toBeUndefined();
});
