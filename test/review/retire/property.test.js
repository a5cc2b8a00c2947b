import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { fc } from "../../support/seeded.js";
import { randomDirectory } from "./random-directory.js";
import { retiring, treeOf } from "./support.js";

const SOURCE = { "app.js": 'provider.getOptions("other", []);\n' };

const REQUESTS = ["CA", "DE", "US"].flatMap((country) =>
  [1, 2, 3, 4, 5, 6].map((id) => ({ constraints: { id, country }, experiments: id > 2 })),
);

/** What real providers give to many requests, in every environment, alone and with each other feature. */
function everybodysOptions(root, { environments, others }) {
  return [undefined, ...environments].flatMap((environment) => {
    const provider = loadProviderSync(join(root, "features"), { environment });
    const optionsFor = (names, request) => {
      try {
        return provider.getAllOptions(names, request);
      } catch (error) {
        return error.code;
      }
    };
    return [[], ...others.map((name) => [name])].flatMap((names) =>
      REQUESTS.map((request) => ({ environment, names, request, options: optionsFor(names, request) })),
    );
  });
}

function expectCommentsKept(root, { comments, action }, result) {
  const textOf = (file) => readFileSync(join(root, file), "utf8");
  const defaults = result.changes.find(({ file }) => /_defaults\.\w+$/.test(file));
  const moved = defaults ? textOf(defaults.file) : "";
  const printed = result.comments.map(({ text }) => text).join("\n");
  for (const { file, words, isOnOption } of comments) {
    const stays = existsSync(join(root, "features", file));
    const home = stays
      ? textOf(`features/${file}`)
      : isOnOption && action === "adopt"
        ? moved
        : moved + printed;
    expect(home.split(words).length - 1, `${words} of ${file} in ${home}`).toBe(1);
  }
}

function expectLayoutKept(before, after, { changes }) {
  const statuses = new Map(changes.map(({ file, status }) => [file, status]));
  const marks = (text) => ({
    start: /^\d+ (ï»¿)?/.exec(text)[0],
    isMixed: /\r\n/.test(text) && /[^\r]\n/.test(text),
  });
  for (const path of Object.keys({ ...before, ...after }).filter((each) => each.includes("."))) {
    const status = statuses.get(path);
    if (status === undefined) expect(after[path], path).toBe(before[path]);
    else if (status === "edited") expect(marks(after[path]), path).toEqual(marks(before[path]));
    else expect(path in after, path).toBe(status === "created");
  }
}

test("a random feature is either left alone, or retired with everybody's options and every comment kept", async () => {
  const tally = { adopt: 0, drop: 0, refused: 0, forced: 0 };
  const numRuns = 60;
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.infiniteStream(fc.nat(9999))), async (numbers) => {
      const next = () => numbers.next().value;
      const made = randomDirectory({
        pick: (all) => all[next() % all.length],
        chance: (percent) => next() % 100 < percent,
      });
      const { root, retire } = retiring(made.files, SOURCE);
      let expected;
      try {
        expected = everybodysOptions(root, made);
      } catch (error) {
        // A few random directories don't load.
        expect(error.message).toMatch(/can't be killed|but a boolean in/);
        fc.pre(false);
      }
      const before = treeOf(root);
      const run = async (...flags) => {
        const { status, stdout, stderr } = await retire(made.feature, `--${made.action}`, "--json", ...flags);
        expect(stdout, stderr).not.toBe("");
        const result = JSON.parse(stdout);
        expect([status, result.refusals.length > 0]).toEqual(result.written ? [0, false] : [1, true]);
        if (!result.written) expect(treeOf(root)).toEqual(before);
        else {
          expectCommentsKept(root, made, result);
          expectLayoutKept(before, treeOf(root), result);
          expect(loadProviderSync(join(root, "features")).feature(made.feature)).toBeUndefined();
        }
        // No layout that the generator writes may be too hard to edit.
        expect(result.paste, JSON.stringify(made.files, null, 1)).toEqual([]);
        return result.written;
      };

      if (await run()) {
        const found = everybodysOptions(root, made);
        const at = found.findIndex((each, index) => !isDeepStrictEqual(each, expected[index]));
        expect(found[at], JSON.stringify([made.feature, made.action, made.data, found[at]])).toEqual(
          expected[at],
        );
        tally[made.action]++;
        return;
      }
      tally.refused++;
      if (!(await run("--force"))) return;
      // Options may have changed, but every environment loads.
      expect(everybodysOptions(root, made)).toHaveLength(expected.length);
      tally.forced++;
    }),
    { numRuns, endOnFailure: true },
  );
  expect(tally.adopt).toBeGreaterThan(numRuns / 5);
  expect(tally.drop).toBeGreaterThan(numRuns / 6);
  expect(tally.forced).toBeGreaterThan(numRuns / 5);
});
