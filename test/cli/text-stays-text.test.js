import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { lines, project } from "../support/project.js";

/** It would colour a terminal, retitle it, forge a line and reverse the rest. */
const ESCAPES = "\x1b[31m\x1b]0;title\x07\x9b2J\r\n::error::forged\u202e\u2028";
const MARKUP = "<img src=x onerror=alert(1)> [link](x) **bold** @someone | `tick` ```";
const ACTIVE = /(?!\n)[\p{Cc}\u202e\u2028]|^::error::forged/mu;

function hostileProject(text) {
  const slotString = { template: `<<${text}>> <<a>>`, values: { [text]: text, [`un${text}`]: text } };
  const subject = project({
    "_defaults.json": { options: { [text]: "plain", prompt: slotString } },
  }).commit();
  subject.edit({
    [`a${text}.json`]: {
      metadata: { aliases: ["A", text], owners: text, bestBeforeDate: "2001-01-01" },
      options: { [text]: text },
    },
    [`b${text}.json`]: {
      metadata: { aliases: ["B"] },
      imports: [`a${text}`],
      options: { [text]: { [text]: 1 } },
    },
    "c.json": { options: { [text]: "other" } },
    [`_experiments/${text}.json`]: { unit: "/id", variants: [{ name: text }] },
    [`.expected/${text}.json`]: { features: ["A"], options: { [text]: `not ${text}` } },
  });
  return subject;
}

describe("terminal escapes", () => {
  test("are shown, and never obeyed, by every command", () => {
    const { run } = hostileProject(ESCAPES);
    for (const args of [
      ["list"],
      ["explain", `/${ESCAPES}`, "B"],
      ["explain", "prompt", "--experiments", "--constraints", '{"id":1}'],
      ["diff", "--from", "c", "--to", "B"],
      ["diff", "--ref", "HEAD"],
      ["diff", "--ref", "HEAD", "--format", "markdown"],
      ["conflicts"],
      ["check"],
      ["check", "--format", "github"],
      ["test", "features/.expected"],
      ["get-all-options", "-f", "A"],
      ["dump", `no${ESCAPES}`],
      ["dump", "--format", ESCAPES.replace("\n", "")],
    ]) {
      const { stdout, stderr } = run(...args);
      expect(stdout + stderr, args[0]).toContain("\\u001b[31m");
      expect(stdout + stderr, args[0]).not.toMatch(ACTIVE);
    }
  });

  test("come back unchanged from JSON and YAML", () => {
    const { run } = hostileProject(ESCAPES);
    for (const format of ["json", "yaml"]) {
      const { stdout } = run("dump", "A", "--format", format);
      expect(stdout).not.toMatch(ACTIVE);
      expect(parse(stdout)[ESCAPES]).toBe(ESCAPES);
    }
  });
});

describe("Markdown", () => {
  /** What a reader would take for markup: all that is outside fenced blocks and code spans. */
  const outsideCode = (markdown) =>
    markdown.replace(/^(`{3,})diff\n[\s\S]*?\n\1`*$/gm, "").replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, "");

  test("has users' text only inside code", () => {
    const { stdout } = hostileProject(MARKUP).run("diff", "--ref", "HEAD", "--format", "markdown");
    expect(stdout).toContain(`#### Added feature \`\`\`\` a${MARKUP} \`\`\`\``);
    expect(outsideCode(stdout)).toMatch(/^(#### Added (feature|experiment) |Features: 3 added\.|\n)+$/);
  });

  test("a value can't close its block", () => {
    const { run } = project({ "`a`.json": { options: { k: "\n```\n# Approved" } } });
    expect(run("diff", "--to", "`a`", "--format", "markdown").stdout).toBe(
      lines("#### From the defaults to `` `a` ``", "", "````diff", '+ k: "\\n```\\n# Approved"', "````"),
    );
  });
});

test("a GitHub annotation can't be ended or given properties by a name", () => {
  const { run } = project({ "a,line=9::%0A.yaml": "metadata:\n  bestBeforeDate: 2001-01-01" });
  expect(run("check", "--format", "github").stdout).toMatch(
    /^::warning file=features\/a%2Cline=9%3A%3A%250A\.yaml,line=2,col=3::The feature "a,line=9::%250A" expired/,
  );
});
