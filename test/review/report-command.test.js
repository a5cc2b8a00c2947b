import { createHash } from "node:crypto";
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { directory, FEATURES } from "../support/files.js";
import { cli } from "../support/processes.js";
import { report } from "./report-support.js";

const html = (...args) => readFileSync(report(...args), "utf8");

describe("optifold report", () => {
  test("writes the same bytes wherever the directory is, and nothing to the terminal", () => {
    const cwd = directory();
    cpSync(FEATURES, join(cwd, "features"), { recursive: true });
    const result = cli(["report", "-o", "out/report.html"], { cwd, env: { TZ: "Asia/Tokyo" } });
    expect(result).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(readFileSync(join(cwd, "out/report.html"), "utf8")).toBe(html(FEATURES));
  });

  test("allows its own script and style sheet by their hashes, and nothing else", () => {
    const page = html(FEATURES);
    const hashOf = (pattern) => createHash("sha256").update(page.match(pattern)[1]).digest("base64");
    expect(page.match(/"Content-Security-Policy" content="(.*)"/)[1].split("; ")).toEqual([
      "default-src 'none'",
      `script-src 'sha256-${hashOf(/<script>(.*?)<\/script>/s)}'`,
      `style-src 'sha256-${hashOf(/<style>(.*?)<\/style>/s)}'`,
      "base-uri 'none'",
      "form-action 'none'",
      "require-trusted-types-for 'script'",
      "trusted-types 'none'",
    ]);
  });

  test("carries the licences of the libraries in it", () => {
    const licensed = Array.from(html(FEATURES).matchAll(/^\/\*! (\S+) \d\S*\n\n\S/gm), ([, name]) => name);
    expect(licensed).toEqual(
      expect.arrayContaining([
        "@noble/hashes",
        "deepmerge-ts",
        "liquidjs",
        "lru-cache",
        "re2js",
        "semver",
        "optifold",
      ]),
    );
  });

  test("leaves no text of the files where HTML could act on it", () => {
    const page = html({ "a.json": { options: { text: "</script><!--<script>" } } });
    expect(page.match(/<\/script|<!--/gi)).toEqual(["</script", "</script"]);
  });

  test("holds no value from the environment", () => {
    const files = {
      ".optify/config.json": { placeholders: true },
      "a.json": { options: { key: "${env:API_KEY}" } },
    };
    const page = html(files, { env: { API_KEY: "open-sesame" } });
    expect(page).toContain("${env:API_KEY}");
    expect(page).not.toContain("open-sesame");
  });

  test.each([
    ["no --output", {}, [], 2, /required option '-o, --output <file>'/],
    [
      "a broken file",
      { "features/b.yaml": "imports: [gone]" },
      ["-o", "r.html"],
      1,
      /b\.yaml:1:\d+: The import "gone"/,
    ],
    [
      "an unknown environment",
      { "features/_defaults.prod.yaml": "" },
      ["-o", "r.html", "--environment", "dev"],
      1,
      /"dev" has no defaults file/,
    ],
    ["an output that is a directory", {}, ["-o", "features"], 1, /^features: It can't be written/],
  ])("refuses %s", (_, files, args, status, message) => {
    const cwd = directory({ "features/a.yaml": "", ...files });
    expect(cli(["report", ...args], { cwd })).toEqual({
      status,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
    expect(existsSync(join(cwd, "r.html"))).toBe(false);
  });
});
