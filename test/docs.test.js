import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { consumer, typeCheck } from "./support/consumers.js";
import { FEATURES, ROOT, write } from "./support/files.js";
import { stepsOf, withAssertions } from "./support/markdown.js";
import { BIN, node } from "./support/processes.js";
import { commitAll, GIT_ENV } from "./support/project.js";
import { REDIS_SERVER, startRedis } from "./support/redis.js";

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"))
  .map((path) => ({ path, text: readFileSync(join(ROOT, path), "utf8") }));

/** What a terminal would show, with stdout and stderr together. */
function outputOf(command, options) {
  const script = `exec 2>&1; ${command.replace("npx optifold", '"$0" "$1"')}`;
  const env = { ...process.env, ...options.env };
  return spawnSync("sh", ["-c", script, process.execPath, BIN], { ...options, env, encoding: "utf8" }).stdout;
}

function runProgram({ language, text }, options) {
  const file = `example.${language}`;
  write(options.cwd, { [file]: withAssertions(text) });
  if (language === "ts")
    expect(typeCheck(options.cwd, [file], ["--noUnusedLocals", "false"]).stdout).toBe("");
  const loader = language === "ts" ? ["--import", join(ROOT, "node_modules/tsx/dist/loader.mjs")] : [];
  expect(node([...loader, file], options)).toMatchObject({ status: 0, stderr: "" });
}

describe.each(PAGES.filter(({ text }) => stepsOf(text).length > 0))("$path", ({ text }) => {
  const needsRedis = text.includes("REDIS_URL");

  test.skipIf(needsRedis && !REDIS_SERVER)("its examples give what it says", async () => {
    const cwd = consumer({ ".gitignore": "node_modules" });
    if (text.includes("<!-- These examples use the repository's features/. -->")) {
      cpSync(FEATURES, join(cwd, "features"), { recursive: true });
      commitAll(cwd);
    }
    const options = {
      cwd,
      env: { ...GIT_ENV, REDIS_URL: needsRedis ? (await startRedis()).url : undefined },
    };
    for (const step of stepsOf(text)) {
      if (step.kind === "file") write(cwd, { [step.path]: step.text });
      else if (step.kind === "program") runProgram(step, options);
      else expect.soft(outputOf(step.command, options), step.command).toBe(step.output);
    }
  });
});

test.each(PAGES)("the links of $path lead somewhere", ({ path, text }) => {
  const leadsSomewhere = (link) => {
    const [file, anchor] = link.split("#");
    const target = file ? join(ROOT, dirname(path), file) : join(ROOT, path);
    if (!anchor || !existsSync(target)) return existsSync(target);
    const headings = readFileSync(target, "utf8").match(/(?<=^#+ ).+/gm);
    return headings.some(
      (heading) =>
        heading
          .toLowerCase()
          .replaceAll(" ", "-")
          .replace(/[^\w-]/g, "") === anchor,
    );
  };
  const links = text.match(/(?<=\]\()(?!https:)[^)]+/g) ?? [];
  expect(links.filter((link) => !leadsSomewhere(link))).toEqual([]);
});

test("the README shows the feature A as it is", () => {
  const { path, text } = stepsOf(PAGES[0].text).findLast(({ kind }) => kind === "file");
  expect(readFileSync(join(ROOT, path), "utf8")).toBe(text);
});
