import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { write } from "../support/files.js";
import { cli } from "../support/processes.js";
import { commitAll, GIT_ENV, project } from "../support/project.js";
import { fc } from "../support/seeded.js";

const FEATURES = {
  "checkout/fast.yaml": "metadata: { aliases: [quick] }\noptions: { checkout: { fast: true } }",
  "beta.yaml": "options: { beta-key: 1 }",
};

const placesIn = ({ features }, name) =>
  features.find((each) => each.name === name).references.map(({ file, line }) => `${file}:${line}`);

/** The texts, each in a file of its own, in which a feature is found. */
function textsNaming(name, texts, features = FEATURES) {
  const usage = project(features, Object.fromEntries(texts.map((text, index) => [index, text]))).json(
    "usage",
  );
  const files = new Set(placesIn(usage, name).map((place) => Number.parseInt(place, 10)));
  return texts.filter((_, index) => files.has(index));
}

describe("a name", () => {
  test("is found in any kind of quotes, in any letter case, and by its alias", () => {
    const texts = [
      '"checkout/fast"',
      "'Checkout/FAST'",
      "`QUICK`",
      "“quick”, he said",
      "«quick»",
      "// don't touch\nuse('quick')",
      "/* it's \" odd */ use('quick') // isn't it",
      String.raw`x = "a \" b" + 'it\'s' + "quick"`,
      String.raw`path = "C:\\"; use("quick")`,
      String.raw`body = "{\"features\":[\"quick\"]}"`,
      String.raw`"{\\\"features\\\":\\\"checkout\\/fast\\\"}"`,
      `<a onclick="use('quick')">`,
      "`a ${use(`quick`)} b`",
      '<a data-features="[&quot;quick&quot;]">',
      "<a title=&#39;checkout&#x2F;fast&#39;>",
      String.raw`"[\u0022quick\u0022]"`,
      String.raw`"checkout\/fast"`,
      '@"{""feature"": ""quick""}"',
      '"""quick"""',
      "'''\n  quick\n'''",
      'r#"quick"#',
      'R"(quick)"',
      "%w[beta quick]",
      "qw( quick beta )",
      "use [[quick]]",
      'headers: { "x-features": "beta,quick" }',
      "FEATURES='quick, beta'",
    ];
    expect(textsNaming("checkout/fast", texts)).toEqual(texts);
  });

  test("isn't found without quotes, or as a part of other text", () => {
    const texts = [
      "const quick = 1; // checkout/fast",
      '"quickly"',
      '"a quick"',
      '"quick brown fox"',
      '"checkout/fast-v2"',
      '"old/checkout/fast"',
      '"checkout/fast.yaml"',
      `"quick's"`,
      '"quick',
      '"quick,',
      '"quick\\',
      String.raw`"\u{ffffff}quick"`,
      "",
    ];
    expect(textsNaming("checkout/fast", texts)).toEqual([]);
  });

  test.each([
    ["café", ['"CAFÉ"', '"cafe\u0301"', String.raw`"caf\u00e9"`, String.raw`'caf\xE9'`, '"caf&#233;"']],
    ["straße", ['"STRASSE"', '"Straße"']],
    ["οδός", ['"ΟΔΌΣ"', '"οδόσ"']],
    ["新機能", ['"新機能"', "「新機能」"]],
    ["🚀go", ['"🚀GO"', String.raw`"\ud83d\ude80go"`, String.raw`"\u{1F680}go"`, String.raw`"\U0001F680go"`]],
    ["it's on", [`"it's on"`, String.raw`'it\'s on'`, `"beta, it's on"`]],
    ["(r&d) v1.2+", ['"(R&D) v1.2+"', '"(r&amp;d) v1.2+"']],
  ])("such as %s is found however it is spelt", (name, texts) => {
    expect(textsNaming(name, texts, { ...FEATURES, [`${name}.json`]: {} })).toEqual(texts);
  });

  test("is found on its line whatever comes before and after it", () => {
    const noise = fc.string({ unit: fc.constantFrom(..."\"'`\\&;(%w[q/*# é\n\r“"), maxLength: 12 });
    const samples = fc.sample(fc.tuple(noise, fc.constantFrom(..."\"'`"), noise), 1000);
    const texts = samples.map(([before, quote, after]) => `${before}${quote}beta${quote}${after}`);
    const expected = samples.map(([before], index) => `${index}:${before.split(/\r\n?|\n/).length}`);
    const usage = project(FEATURES, { ...texts }).json("usage");
    expect(placesIn(usage, "beta").sort()).toEqual(expected.sort());
  });

  test("is listed once for a line, in the order of files and lines", () => {
    const { json } = project(FEATURES, {
      "b.py": "'quick', 'checkout/fast'\r\n\r\n'quick'\r'quick'\n",
      "a/z.go": "`\n  beta\n  quick\n`",
    });
    const usage = json("usage", "b.py", ".", "a");
    expect(placesIn(usage, "checkout/fast")).toEqual(["a/z.go:3", "b.py:1", "b.py:3", "b.py:4"]);
  });
});

describe("a file", () => {
  const text = "// one\r\nuse(“café”)\r\n";
  const utf16 = (content) => Buffer.from(content, "utf16le");
  const utf32 = (content) => Buffer.from(Uint32Array.from(content, (each) => each.codePointAt(0)).buffer);

  test("is read in any Unicode encoding, in Windows-1252, and in spite of stray bytes", () => {
    const files = {
      marked8: `\uFEFF${text}`,
      marked16le: utf16(`\uFEFF${text}`),
      marked16be: utf16(`\uFEFF${text}`).swap16(),
      bare16le: utf16(text),
      bare16be: utf16(text).swap16(),
      cut16: Buffer.concat([utf16(`\uFEFF${text}`), Buffer.of(10)]),
      chinese16: utf16(`\uFEFF${"文".repeat(5000)}${text}`),
      marked32le: utf32(`\uFEFF${text}`),
      marked32be: utf32(`\uFEFF${text}`).swap32(),
      windows: Buffer.from("// one\r\nuse(\x93caf\xe9\x94)", "latin1"),
      mixed: Buffer.concat([Buffer.of(0xff), Buffer.from(text)]),
      nul: `${text}const separator = "\0";\n${"// More code.\n".repeat(10)}`,
    };
    const usage = project({ "café.json": {} }, files).json("usage");
    expect(placesIn(usage, "café")).toEqual(
      Object.keys(files)
        .sort()
        .map((file) => `${file}:2`),
    );
  });

  test("that is binary or huge is skipped, and the output says so", () => {
    const limit = 8 * 2 ** 20;
    const { run } = project(FEATURES, {
      "logo.png": Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR"beta"', "latin1"),
      "film.mp4": Buffer.alloc(limit + 1),
      "dump.sql": '"beta"'.padEnd(limit + 1),
      "large.js": '"beta"'.padStart(limit),
    });
    for (const args of [[], ["--json"]]) {
      const { status, stdout, stderr } = run("usage", ...args);
      expect(status).toBe(0);
      expect(stderr).toContain("dump.sql: warning: Skipped as huge: it is over 8 MiB.");
      expect(stdout + stderr).toContain("Skipped 2 binary files: film.mp4, logo.png\n");
      expect(stdout + stderr).toContain("Searched 1 file.\n");
      if (args.length > 0) expect(placesIn(JSON.parse(stdout), "beta")).toEqual(["large.js:1"]);
    }
  });

  test.skipIf(process.getuid?.() === 0)("or directory that can't be read is a warning", () => {
    const { root, run } = project(FEATURES, { "a.js": "", "private/b.js": "" });
    for (const path of ["a.js", "private"]) chmodSync(join(root, path), 0);
    const { stderr } = run("usage");
    chmodSync(join(root, "private"), 0o700);
    expect(stderr).toContain("a.js: warning: Skipped, because it can't be read.");
    expect(stderr).toContain("private: warning: Skipped, because it can't be read.");
  });

  test("that optifold wrote doesn't count, even once it is reformatted", () => {
    const { root, run, json } = project(FEATURES);
    const printed = (...args) => run(...args).stdout;
    const [types, bundle] = [printed("types"), printed("bundle")];
    run("report", "--output", "report.html");
    write(root, {
      "features.ts": types,
      "licensed.ts": `/*\n * A licence.\n */\n\n${types.replaceAll('"', "'")}`.replaceAll("\n", "\r\n"),
      "bundle.json": bundle,
      "pretty.json": JSON.parse(bundle),
      "redirected.json": utf16(`\uFEFF${bundle}`),
      "last-good.json": { lastGood: 1, sources: [{ content: JSON.parse(bundle) }] },
      "schema.json": printed("types", "--json-schema"),
      "each.json": printed("dump", "--each"),
      "list.json": printed("list", "--json"),
      "usage.json": printed("usage", "--json"),
    });
    expect(json("usage")).toMatchObject({
      features: [{ references: [] }, { references: [] }],
      unusedKeys: ["beta-key", "checkout"],
    });
    expect(run("usage").stdout).toContain("Skipped 11 files that optifold wrote: bundle.json, each.json");
  });

  test("that only looks like one of those counts", () => {
    const texts = [
      'use("beta");\n// Generated by `optifold types`. Don\'t edit it.',
      '{ "format": 1, "features": ["beta"] }',
      '{ "beta": { "plan": "pro" }, "checkout/fast": { "plan": "pro" } }',
      '{ "features": [{ "name": "beta", "status": "on" }] }',
    ];
    expect(textsNaming("beta", texts)).toEqual(texts);
  });
});

describe("the files that are searched", () => {
  const naming = (...paths) => Object.fromEntries(paths.map((path) => [path, '"beta"']));
  const filesIn = (usage) => placesIn(usage, "beta").map((place) => place.replace(/:1$/, ""));

  test("leave out what git ignores, but not what is new, hidden or tracked all the same", () => {
    const subject = project(FEATURES, {
      ".gitignore": "dist/\n*.log\n",
      "src/.gitignore": "local.js",
      ...naming("src/a.js", "src/local.js", "dist/out.js", "dist/kept.js", ".ci/run", "features/notes.md"),
    }).commit();
    subject.git("add", "--force", "dist/kept.js");
    write(subject.root, naming("new/deep/b.js", "new/deep/é.log", "new/dist/c.js"));
    expect(filesIn(subject.json("usage"))).toEqual([".ci/run", "dist/kept.js", "new/deep/b.js", "src/a.js"]);
    expect(filesIn(subject.json("usage", "src"))).toEqual(["src/a.js"]);
  });

  test("include what is ignored, if it is asked for by name", () => {
    const files = naming("build/a.js", "build/deep/b.js", "build/deep/er/c.js", "x.log");
    const { json } = project(FEATURES, { ".gitignore": "build/\n*.log", ...files }).commit();
    expect(filesIn(json("usage", "build", "x.log"))).toEqual(Object.keys(files));
    expect(filesIn(json("usage", "build/deep"))).toEqual(["build/deep/b.js", "build/deep/er/c.js"]);
  });

  test("include a repository inside another, less what it ignores itself", () => {
    const subject = project(FEATURES, {
      "inner/.gitignore": "out",
      ...naming("inner/a.js", "inner/out/b.js"),
    });
    commitAll(join(subject.root, "inner"));
    expect(filesIn(subject.commit().json("usage"))).toEqual(["inner/a.js"]);
  });

  test("need no repository, and no git", () => {
    const { json, runWith } = project(FEATURES, naming("a.js", "lib/b.rb", "node_modules/x/index.js"));
    expect(filesIn(json("usage"))).toEqual(["a.js", "lib/b.rb"]);
    expect(filesIn(JSON.parse(runWith({ PATH: "" }, "usage", "--json").stdout))).toEqual([
      "a.js",
      "lib/b.rb",
    ]);
  });

  test("follow links once, and not into the features", () => {
    const { root } = project(FEATURES, naming("app/a.js", "shared/b.js", "features/notes.md"));
    const links = { "0.js": "a.js", lib: "../shared", loop: "..", flags: "../features", broken: "nowhere" };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(root, "app", name));
    const { stdout } = cli(["usage", "-d", "../features", "--json"], {
      cwd: join(root, "app"),
      env: GIT_ENV,
    });
    expect(filesIn(JSON.parse(stdout))).toEqual(["a.js", "lib/b.js"]);
  });

  test("include the code in a feature directory that is asked for, but not its features", () => {
    const { json } = project({ ...FEATURES, "c.json": { imports: ["beta"] }, "view.tsx": '"beta"' });
    expect(filesIn(json("usage"))).toEqual([]);
    expect(filesIn(json("usage", "features"))).toEqual(["features/view.tsx"]);
  });

  test("must exist, or every feature would look unused", () => {
    const { run } = project(FEATURES);
    const stderr = "scr: There is no such file or directory.\n  Give the paths of your source code.\n";
    expect(run("usage", "scr")).toEqual({ status: 1, stdout: "", stderr });
    expect(run("usage").stderr).toContain("warning: There were no files to search.");
  });
});
