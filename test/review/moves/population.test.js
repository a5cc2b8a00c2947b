import { spawnSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { BIN, cli, node } from "../../support/processes.js";
import { findProgram } from "../../support/programs.js";
import { GIT_ENV, lines } from "../../support/project.js";
import { changed, jsonLines } from "./support.js";

const SCRIPT = process.platform === "linux" ? findProgram("script") : undefined;
const ARGS = ["diff", "--ref", "HEAD", "--population"];

const side = (city, more) => ({
  rollouts: { a: { rules: [{ conditions: { jsonPointer: "/city", equals: city } }] } },
  ...more,
});
// In UTF-16, each of the last two letters has a byte that alone would end a line.
const CITY = "Zürich 😀 \u010a\u0d0a";
const PEOPLE = jsonLines([{ city: CITY }, { city: "Oslo" }, { city: CITY }]);
const COUNTS = { size: 3, features: [{ name: "a", gained: 2, lost: 1 }], experiments: [] };

const subjectOf = (content) => changed(side("Oslo"), side(CITY), { "p.jsonl": content });
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");

describe("the counts", () => {
  const trial = { unit: "/city", variants: [{ name: "on", features: ["b"] }] };
  const subject = () =>
    changed(side("Oslo"), side(CITY, { experiments: { e: trial } }), { "p.jsonl": `${PEOPLE}{}` });
  const rows = [
    "  feature  gained   lost",
    "  a        2 (50%)  1 (25%)",
    "  b        3 (75%)  0",
    "  experiment  joined   left  changed variant",
    "  e           3 (75%)  0     0",
  ];
  const options = ["--population", "p.jsonl", "--environment", "staging"];

  test("end the text", () => {
    const { status, stdout, stderr } = subject().diff(...options);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(stdout.split("\n\n").at(-1)).toBe(
      lines("Population of 4 requests in staging at 2027-01-01", ...rows),
    );
  });

  test("say so if no environment was chosen", () => {
    expect(subject().diff("--population", "p.jsonl").stdout).toContain(
      "Population of 4 requests at 2027-01-01, counted with no environment (choose one with --environment)\n",
    );
  });

  test("start the Markdown, where no cut reaches them", () => {
    const start = lines(
      "#### Population of 4 requests in `staging` at 2027-01-01",
      "",
      "```diff",
      ...rows,
      "```",
    );
    expect(
      subject()
        .diff(...options, "--format", "markdown")
        .stdout.slice(0, start.length),
    ).toBe(start);
  });

  test("stand beside the changes in JSON", () => {
    const { diffJson } = subject();
    expect(diffJson(...options)).toEqual({
      changes: diffJson(),
      population: {
        size: 4,
        features: [
          { name: "a", gained: 2, lost: 1 },
          { name: "b", gained: 3, lost: 0 },
        ],
        experiments: [{ name: "e", joined: 3, left: 0, moved: 0 }],
      },
    });
  });
});

test("--now and --environment choose what is counted", () => {
  const rollouts = { a: { rules: [{ environments: ["production"], from: "2027-02-01" }] } };
  const { run } = changed({}, { rollouts }, { "p.jsonl": "{}" });
  const count = (...args) => run(...ARGS, "p.jsonl", "--json", ...args);
  const gained = (...args) => JSON.parse(count(...args).stdout).population.features.length;
  expect(gained("--environment", "production", "--now", "2027-02-01")).toBe(1);
  expect(gained("--environment", "production", "--now", "2027-01-31")).toBe(0);
  expect(gained("--environment", "staging", "--now", "2027-02-01")).toBe(0);
  expect(count().stderr).toContain("no environment is set");
});

test("a change of declared type is counted, though no share shows it", () => {
  const sides = [undefined, { "/city": "text" }].map((constraints) => side("7", { constraints }));
  const { diffJson } = changed(...sides, { "p.jsonl": '{"city":7}\n{"city":"7"}' });
  expect(diffJson("--population", "p.jsonl").population.features).toEqual([
    { name: "a", gained: 1, lost: 0 },
  ]);
});

test.each([
  ["a byte order mark", `\uFEFF${PEOPLE}`],
  ["files with marks that were joined", PEOPLE.replace(/^\{/gm, "\uFEFF{")],
  ["CRLF", PEOPLE.replaceAll("\n", "\r\n")],
  ["CR", PEOPLE.replaceAll("\n", "\r")],
  ["blank lines", `\n \t\n${PEOPLE.replaceAll("\n", "\n\n")}`],
  ["no last line break", PEOPLE.trimEnd()],
  ["UTF-16, as PowerShell writes it", utf16(PEOPLE.replaceAll("\n", "\r\n"))],
  ["big-endian UTF-16", utf16(PEOPLE.trimEnd()).swap16()],
  ["a long integer that is exact", PEOPLE.replace("{", '{"n":9007199254740991,')],
  ["lines longer than a read", PEOPLE.replaceAll("{", `{"pad":"${"é".repeat(70_000)}",`)],
])("a file may have %s", (_, content) => {
  expect(subjectOf(content).diffJson("--population", "p.jsonl").population).toEqual(COUNTS);
});

test.each([
  ["broken JSON", '{}\r\n\r\n{"city":}\r\n', "p.jsonl:3:9: This isn't valid JSON"],
  ["a cut-off last line", '{}\n{"city":"Os', "p.jsonl:2:"],
  ["an object over several lines", '{\n  "city": "Oslo"\n}', "Write one JSON object on each line"],
  [
    "indented JSON",
    '{\n  "city": "Oslo"\n}',
    "p.jsonl:1: The object doesn't end on this line. Each request must be on one line.",
  ],
  ["gzip", gzipSync(PEOPLE), "zcat requests.jsonl.gz | optifold diff --ref HEAD --population -"],
  ["two objects", "{}{}", "Write one JSON object on each line"],
  ["a list", "[{}, {}]", "jq -c"],
  ["CSV", "city\nOslo", "p.jsonl:1: This line is not a JSON object."],
  ["null", "{}\nnull", "p.jsonl:2: This line is not a JSON object."],
  [
    "an id that would be rounded",
    '{}\n{"id":1234567890123456789}',
    "p.jsonl:2:7: The integer 1234567890123456789 is too large",
  ],
  ["a key twice", '{"city":"a","city":"b"}', 'p.jsonl:1:13: The key "city" is a duplicate.'],
  [
    "Windows-1252",
    Buffer.from('{}\r{}\r{"city":"Zürich"}', "latin1"),
    "p.jsonl:3:1: The file's encoding isn't UTF-8.",
  ],
  ["UTF-16 without its mark", Buffer.from("{}\n", "utf16le"), "p.jsonl:1: The file holds NUL bytes."],
  ["cut-off UTF-16", utf16("{}\n{}").subarray(0, -1), "p.jsonl:2: The file's encoding is marked as UTF-16"],
  // The first read ends between a CR and its LF.
  ["a fault far down", `${" ".repeat(65_535)}\r\n${"{}\r\n".repeat(30_000)}x`, "p.jsonl:30002: "],
  [
    "an endless line",
    `{}\n{"a":"${"x".repeat(17 * 2 ** 20)}"}`,
    "p.jsonl:2: This line is longer than 16 MiB.",
  ],
])("%s is refused, with its line", (_, content, words) => {
  expect(subjectOf(content).diff("--population", "p.jsonl")).toEqual({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining(words),
  });
});

test("a missing file, a folder and a missing --ref are refused", () => {
  const { diff, run } = subjectOf(PEOPLE);
  expect(diff("--population", "q.jsonl")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("q.jsonl: It can't be read (ENOENT)."),
  });
  expect(diff("--population", "features").stderr).toContain("features: It can't be read (EISDIR).");
  expect(run("diff", "--to", "a", "--population", "p.jsonl")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--population needs --ref"),
  });
});

test("a population that is empty, or lacks what the files ask about, gets a warning", () => {
  expect(subjectOf("\n").diff("--population", "p.jsonl").stdout).toContain(
    "! warning: The population has no requests.",
  );
  const { diff } = subjectOf('{"user":{"city":"Oslo"}}');
  for (const format of ["text", "markdown"])
    expect(diff("--population", "p.jsonl", "--format", format).stdout).toContain(
      "No line has a value at /city",
    );
  expect(diff("--population", "p.jsonl", "--json").stderr).toContain('as in {"city":…}');
});

test("- reads standard input", () => {
  const { stdout } = cli([...ARGS, "-", "--json"], { cwd: subjectOf("").root, env: GIT_ENV, input: PEOPLE });
  expect(JSON.parse(stdout).population).toEqual(COUNTS);
});

test("a population may be larger than the heap", () => {
  const { root } = subjectOf(jsonLines([{ city: CITY, pad: "x".repeat(1000) }]).repeat(60_000));
  const { stdout } = node(["--max-old-space-size=40", BIN, ...ARGS, "p.jsonl", "--json"], {
    cwd: root,
    env: GIT_ENV,
  });
  expect(JSON.parse(stdout).population.features).toEqual([{ name: "a", gained: 60_000, lost: 0 }]);
});

test.skipIf(!SCRIPT)("a terminal is shown the progress, which is then wiped", () => {
  const env = { ...process.env, ...GIT_ENV, TERM: "xterm", NODE: process.execPath, BIN };
  const command = `"$NODE" "$BIN" ${ARGS.join(" ")} p.jsonl > out.txt`;
  const { stdout } = spawnSync(SCRIPT, ["-qec", command, "/dev/null"], {
    cwd: subjectOf(PEOPLE).root,
    env,
    encoding: "utf8",
  });
  expect(stdout).toBe("\r\x1b[KCounting who moves: 3 lines (100%)\r\x1b[K");
});
