import { readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { directory, write } from "../support/files.js";
import { cli } from "../support/processes.js";
import { commitAll, GIT_ENV, project } from "../support/project.js";

const feature = (n) => ({ options: { n } });
const changed = (name, before, after) => ({
  name,
  status: "changed",
  resolved: [{ path: ["n"], before, after }],
});

function link(root, links) {
  for (const [path, target] of Object.entries(links)) {
    rmSync(join(root, path), { force: true });
    symlinkSync(target, join(root, path));
  }
}

test("any kind of ref works, and the work tree, the index and the temporary folder stay as they were", () => {
  const subject = project({ "dir with spaces/é\n.json": feature(1) }).commit();
  const { root, git, edit, runWith } = subject;
  git("tag", "--annotate", "v1", "--message", "First");
  git("branch", "a;b$(c)");
  edit({ "dir with spaces/é\n.json": feature(2) });
  subject.commit();
  edit({ "dir with spaces/é\n.json": feature(3) });
  const [index, TMPDIR] = [readFileSync(join(root, ".git/index")), directory()];
  for (const [ref, before] of [
    ["v1", 1],
    ["a;b$(c)", 1],
    ["HEAD~1", 1],
    [git("rev-parse", "--short", "@").trim(), 2],
  ]) {
    const { stdout } = runWith({ TMPDIR }, "diff", "--ref", ref, "--json");
    expect(JSON.parse(stdout)).toMatchObject([changed("dir with spaces/é\n", before, 3)]);
  }
  expect(readFileSync(join(root, ".git/index"))).toEqual(index);
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test("a ref is never read as an option or by a shell", () => {
  const { run, root } = project({ "a.json": feature(1) }).commit();
  for (const ref of [
    "--output=made",
    "HEAD; touch made",
    "$(touch made)",
    "HEAD\nHEAD",
    "HEAD:features/a.json",
    "",
  ]) {
    const { status, stdout, stderr } = run("diff", `--ref=${ref}`);
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(stderr).toContain(
      `git doesn't know the ref ${JSON.stringify(ref)}.\n  Give a branch, tag or commit.`,
    );
  }
  expect(readdirSync(root, { recursive: true }).filter((path) => path.includes("made"))).toEqual([]);
});

describe("a clear error", () => {
  const failure = (text) => ({ status: 1, stdout: "", stderr: expect.stringContaining(text) });

  test("outside a repository, and without git", () => {
    const { runWith, root } = project({ "a.json": feature(1) });
    const args = ["diff", "--ref", "HEAD"];
    expect(runWith({ GIT_CEILING_DIRECTORIES: root }, ...args)).toEqual(failure("to be in a git repository"));
    expect(runWith({ PATH: root }, ...args)).toEqual(failure("--ref needs git on the PATH."));
  });

  test("for a file that was broken at the ref, which it names", () => {
    const { run, edit } = project({ "a.yaml": "option: {}" }).commit();
    edit({ "a.yaml": "options: {}" });
    expect(run("diff", "--ref", "HEAD")).toEqual(failure("HEAD:features/a.yaml:1:1: "));
  });

  test("for a link out of the repository, whose past is unknown", () => {
    const subject = project({ "a.json": feature(1) });
    link(subject.root, { "features/far": directory({ "b.json": feature(1) }) });
    expect(subject.commit().run("diff", "--ref", "HEAD")).toEqual(failure('"features/far" leads out of'));
  });

  test("for a submodule, whose features would otherwise seem new", () => {
    const { git, run } = project({ "a.json": feature(1) }).commit();
    git("update-index", "--add", "--cacheinfo", `160000,${git("rev-parse", "HEAD").trim()},features/sub`);
    git("commit", "--message", "Add a submodule");
    expect(run("diff", "--ref", "HEAD")).toEqual(failure('"features/sub" is a submodule'));
  });
});

describe("directories", () => {
  test("one that had no features at the ref is all new, and each has its own defaults", () => {
    const { root, json } = project({}, { "one/README.md": "", "t[w]o*/_defaults.json": feature(1) }).commit();
    write(root, { "one/a.json": {}, "one/_defaults.dev.json": {}, "three/b.json": {} });
    expect(json("diff", "--ref", "HEAD", "-d", "one/", "-d", "t[w]o*", "-d", "three")).toMatchObject([
      { kind: "defaultsFile", name: "one/_defaults.dev", status: "added" },
      { kind: "feature", name: "a", status: "added" },
      { kind: "feature", name: "b", status: "added" },
    ]);
  });

  test("the top of the repository may be the directory", () => {
    const { root, json } = project({}, { "a.json": feature(1), ".github/ci.yaml": "{" }).commit();
    write(root, { "a.json": feature(2) });
    expect(json("diff", "--ref", "HEAD", "-d", ".")).toMatchObject([changed("a", 1, 2)]);
  });

  test("in a hook, which inherits GIT_DIR", () => {
    const { root, edit, runWith } = project({ "a.json": feature(1) }).commit();
    edit({ "a.json": feature(2) });
    const { stdout } = runWith({ GIT_DIR: join(root, ".git") }, "diff", "--ref", "HEAD", "--json");
    expect(JSON.parse(stdout)).toMatchObject([changed("a", 1, 2)]);
  });
});

describe("links", () => {
  test("lead to what their targets held at the ref", () => {
    const targets = (n) => ({
      "lib/v1/a.json": feature(n),
      "lib/b/c.json": feature(n),
      "lib/d.json": feature(n),
    });
    const subject = project({ "_defaults.json": {} }, targets(1));
    const { root } = subject;
    link(root, {
      "lib/current": "v1",
      "features/a.json": "../lib/current/a.json",
      "features/b": "../lib/b/",
      "features/d.json": join(root, "lib/d.json"),
      "features/loop": ".",
      "features/self": "self",
      "features/.ignored": "../../outside",
    });
    subject.commit();
    write(root, targets(2));
    expect(subject.json("diff", "--ref", "HEAD")).toMatchObject(
      ["a", "b/c", "d"].map((name) => changed(name, 1, 2)),
    );
  });

  test("the directory itself may be one that now leads elsewhere, or that git doesn't track", () => {
    const subject = project({}, { "v1/a.json": feature(1), "v2/a.json": feature(2) });
    link(subject.root, { features: "v1" });
    subject.commit();
    link(subject.root, { features: "v2", untracked: "v1" });
    expect(subject.json("diff", "--ref", "HEAD")).toMatchObject([changed("a", 1, 2)]);
    expect(subject.json("diff", "--ref", "HEAD", "-d", "untracked")).toEqual([]);
  });
});

test.each([
  ["is the directory", "features", "a.json", "features"],
  ["holds the directory", "config", "features/a.json", "config/features"],
  ["is in the directory", "features/team", "a.json", "features"],
])("a submodule that %s is read at the commit that the ref records", (_, path, file, dir) => {
  const { root, git, json } = project({}, { [`${path}/${file}`]: feature(1) });
  commitAll(join(root, path));
  commitAll(root);
  git("tag", "base");
  write(root, { [`${path}/${file}`]: feature(2) });
  commitAll(join(root, path));
  commitAll(root);
  // The submodule has a ref of the same name, at which nothing differs.
  git("-C", path, "tag", "base");
  const name = path === "features/team" ? "team/a" : "a";
  expect(json("diff", "--ref", "base", "-d", dir)).toMatchObject([changed(name, 1, 2)]);
  const inside = cli(["diff", "--ref", "base", "-d", "."], { cwd: join(root, path), env: GIT_ENV });
  expect(inside.stdout).toBe("No differences.\n");
});
