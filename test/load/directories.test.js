import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { loadProvider, loadProviderSync } from "optifold";
import { describe, expect, test } from "vitest";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory } from "../support/files.js";
import { load, refusal, warningsOf } from "../support/loading.js";

const namesOf = (provider) => provider.features().map(({ name }) => name);

function linked(files, links) {
  const root = directory(files);
  for (const [path, target] of Object.entries(links)) symlinkSync(target, join(root, path));
  return root;
}

describe("finding files", () => {
  test("features lie at any depth, and other files, dot-names and node_modules are skipped", () => {
    const provider = load({
      "a.yaml": "",
      "b/c/d.v2.json": "",
      "folder.json/e.toml": "",
      "my_node_modules/f.yml": "",
      "notes.md": "{",
      "a.yaml.bak": "{",
      ".hidden.yaml": "{",
      ".git/g.json": "{",
      "b/node_modules/h/package.json": "{",
    });
    expect(namesOf(provider)).toEqual(["a", "b/c/d.v2", "folder.json/e", "my_node_modules/f"]);
    expect(provider.warnings).toEqual([]);
  });

  test.each(["[prod] (1)", "{a,b}", "!x*", "a\\b", "é 😀", ".config", "node_modules"])(
    "a directory may be named %s",
    (name) => {
      const root = directory({ [`${name}/a.yaml`]: "", [`${name}/x${name}/y${name}.yaml`]: "" });
      expect(namesOf(loadProviderSync(join(root, name)))).toEqual(["a", `x${name}/y${name}`]);
    },
  );

  test("a directory may be a file URL, or end in a slash", async () => {
    const root = join(directory({ "a b/x.yaml": "" }), "a b");
    for (const from of [pathToFileURL(root), pathToFileURL(root).href, `${root}/`, [root]]) {
      expect(namesOf(await loadProvider(from))).toEqual(["x"]);
    }
  });

  test("files that only Optify reads get a warning", () => {
    expect(warningsOf({ "a.yaml": "", "b.ini": "", "c.RON": "" })).toEqual([
      expect.stringMatching(/^b.ini: Optify reads .ini files as features/),
      expect.stringMatching(/^c.RON: Optify reads/),
    ]);
  });

  test.each([
    ["missing", /doesn't exist/],
    ["file.yaml", /a file, not a feature directory/],
    ["file.yaml/below", /doesn't exist/],
    ["text", /neither features nor defaults/],
  ])("%s is never an empty provider", async (path, reason) => {
    const root = join(directory({ "file.yaml": "", "text/notes.md": "", "text/.a.yaml": "" }), path);
    expect(refusal(root)).toEqual([expect.stringMatching(reason)]);
    expect((await rejectionOf(loadProvider(root))).problems[0].file).toBe(root);
  });
});

describe("symbolic links", () => {
  test("links to files and directories are followed, under the link's name", () => {
    const links = { "root/b.yaml": "../out/x.yaml", "root/shared": "../out", current: "root" };
    const root = linked({ "root/a.yaml": "", "out/x.yaml": "options: { k: 1 }" }, links);
    const provider = loadProviderSync(join(root, "current"));
    expect(namesOf(provider)).toEqual(["a", "b", "shared/x"]);
    expect(provider.getOptions("k", ["b"])).toBe(1);
  });

  test("a Kubernetes ConfigMap lists each file once", () => {
    const links = { "..data": "..2027_06_30", "a.yaml": "..data/a.yaml", sub: "..data/sub" };
    const root = linked({ "..2027_06_30/a.yaml": "", "..2027_06_30/sub/b.yaml": "" }, links);
    expect(namesOf(loadProviderSync(root))).toEqual(["a", "sub/b"]);
  });

  test.each([
    [{ self: "." }, []],
    [{ "a/up": "..", "b/up": ".." }, []],
    [{ one: "two", two: "one" }, []],
    [{ "a/b": "../b", "b/a": "../a" }, ["a/b/y", "b/a/x"]],
  ])("the loop %j is not followed", (links, extra) => {
    const root = linked({ "a/x.yaml": "", "b/y.yaml": "" }, links);
    expect(namesOf(loadProviderSync(root))).toEqual(["a/x", "b/y", ...extra].sort());
  });

  test("a broken link is an error only if it is named as a feature", () => {
    const root = linked({ "a.yaml": "" }, { "b.yaml": "gone.yaml", "notes.txt": "gone.txt" });
    expect(refusal(root)).toEqual([expect.stringMatching(/^b.yaml: The file doesn't exist.*link/)]);
  });
});

describe("several directories", () => {
  test("imports cross them, and their defaults fold in order", () => {
    const one = directory({
      "_defaults.yaml": "options: { k: { from: [one] } }",
      "a.yaml": "imports: [b]\noptions: { k: { from: { $append: [a] } } }",
    });
    const two = directory({
      "_defaults.yaml": "options: { k: { from: { $append: [two] } } }",
      "b.yaml": "options: { k: { from: { $append: [b] } } }",
    });
    expect(loadProviderSync([one, two]).getOptions("k", ["a"]).from).toEqual(["one", "two", "b", "a"]);
    expect(loadProviderSync([two, one]).getOptions("k", []).from).toEqual(["one"]);
  });

  test("a clash names both files", () => {
    const [one, two] = [directory({ "a.yaml": "" }), directory({ "a.json": "" })];
    expect(errorOf(() => loadProviderSync([one, two])).problems).toMatchObject([
      { file: `${two}/a.json`, message: `The name "a" is already taken by ${one}/a.yaml.` },
    ]);
  });

  test("a missing one is reported without the imports that lead into it", () => {
    const root = directory({ "a.yaml": "imports: [b]" });
    expect(errorOf(() => loadProviderSync([root, `${root}/gone`])).problems).toMatchObject([
      { file: `${root}/gone` },
    ]);
  });
});

describe(".optify/config.json", () => {
  const LIST = { $type: "Optify.ConfigurableList", a: { $value: 1 } };
  const SLOTS = { template: "<<a>>", values: { a: "x" } };
  const read = (k, config, settings) =>
    load({ "a.json": { options: { k } }, ".optify/config.json": config }, settings).getOptions("k", ["a"]);

  test.each([
    [LIST, { areConfigurableValuesEnabled: true }, {}, [1]],
    [LIST, { areConfigurableStringsEnabled: true }, {}, [1]],
    [LIST, { areConfigurableValuesEnabled: false, areConfigurableStringsEnabled: true }, {}, LIST],
    [LIST, { areConfigurableValuesEnabled: true }, { configurableValues: false }, LIST],
    [LIST, { areConfigurableValuesEnabled: false }, { configurableValues: true }, [1]],
    [SLOTS, { inferSlotStrings: false }, {}, SLOTS],
    [SLOTS, { inferSlotStrings: false }, { inferSlotStrings: true }, "x"],
    ["${nothing:here?x}", { placeholders: true }, {}, "x"],
    ["${nothing:here?x}", { placeholders: true }, { placeholders: false }, "${nothing:here?x}"],
  ])("%j under %j and the settings %j", (k, config, settings, expected) => {
    expect(read(k, config, settings)).toEqual(expected);
  });

  test.each([
    [{ schemapath: "x" }, /Did you mean "schemaPath"/],
    [{ configurableValues: true }, /Did you mean "areConfigurableValuesEnabled"/],
    [{ inferSlotStrings: "no" }, /must be of type boolean/],
    [{ placeholders: { fileRoots: ["/"] } }, /placeholders.fileRoots is not a known key/],
    ["{,}", /isn't valid JSON/],
  ])("%j is refused", (config, reason) => {
    const lines = refusal({ "a.yaml": "", ".optify/config.json": config });
    expect(lines).toEqual([expect.stringMatching(reason)]);
    expect(lines[0]).toMatch(/^\.optify\/config.json:\d+:\d+: /);
  });

  test("a setting that a later Optify may add is a warning", () => {
    expect(warningsOf({ "a.yaml": "", ".optify/config.json": { root: true, telemetry: false } })).toEqual([
      '.optify/config.json:3:3: The setting "telemetry" is unknown. It is ignored.',
    ]);
  });
});
