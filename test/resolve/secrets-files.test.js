import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createProvider, loadProviderSync } from "optifold";
import { expect, test } from "vitest";
import { errorOf, rejectionOf } from "../support/errors.js";
import { directory, write } from "../support/files.js";

function providerFor(reference, fileRoots) {
  return createProvider({ defaults: { secret: `\${file:${reference}}` } }, { placeholders: { fileRoots } });
}

function secretAt(reference, fileRoots) {
  return providerFor(reference, fileRoots).getOptions("secret", []);
}

test.each([
  ["word", "word"],
  ["word\n", "word"],
  ["word\r\n", "word"],
  [" two\nlines \n\n", " two\nlines \n"],
  ["\uFEFFpäss\n", "päss"],
  ["", ""],
])("a file holding %j gives %j", (content, expected) => {
  const root = directory({ db: content });
  expect(secretAt(join(root, "db"), [root])).toBe(expected);
});

test("a root may be a file URL or a link, and links within it are followed, as Kubernetes mounts need", () => {
  const root = directory({ "mount/..2027/db": "word" });
  symlinkSync("..2027", join(root, "mount/..data"));
  symlinkSync("..data/db", join(root, "mount/db"));
  symlinkSync("mount", join(root, "link"));
  expect(secretAt(join(root, "mount/db"), [pathToFileURL(join(root, "mount"))])).toBe("word");
  expect(secretAt(join(root, "link/db"), [join(root, "link")])).toBe("word");
  expect(secretAt(join(root, "mount/db"), [join(root, "link")])).toBe("word");
});

test("a missing file takes its default, or else stops the start", () => {
  const root = directory();
  expect(secretAt(`${join(root, "db")}?none`, [root])).toBe("none");
  expect(errorOf(() => providerFor(join(root, "db"), [root])).message).toContain("Nothing can supply");
});

test.each(["other", "secrets/../other", "secrets-old/db", "secrets/link", "absent", "other?default"])(
  "%s is not under the root",
  (path) => {
    const root = directory({ "secrets/db": "word", "secrets-old/db": "private", other: "private" });
    symlinkSync("../other", join(root, "secrets/link"));
    const error = errorOf(() => providerFor(`${root}/${path}`, [join(root, "secrets")]));
    expect(error.problems).toMatchObject([
      { message: expect.stringContaining("not under any of the fileRoots") },
    ]);
  },
);

test("only code can give the roots", () => {
  const secrets = directory({ db: "private" });
  const defaults = { options: { secret: `\${file:${join(secrets, "db")}}` } };
  const load = (placeholders) =>
    loadProviderSync(directory({ ".optify/config.json": { placeholders }, "_defaults.json": defaults }));
  expect(errorOf(() => load(true)).problems[0].hint).toContain("placeholders.fileRoots in code");
  expect(errorOf(() => load({ fileRoots: [secrets] })).message).toContain("fileRoots");
});

test.each([
  ["folder", "not a regular file"],
  ["binary", "isn't UTF-8"],
])("a %s is a clear error", (name, reason) => {
  const root = directory({ "folder/file": "", binary: Uint8Array.of(0xc3, 0x28) });
  expect(errorOf(() => providerFor(join(root, name), [root])).message).toContain(reason);
});

test("a reload picks up a rotated secret, and keeps the last good one if the new one can't be read", async () => {
  const root = directory({ db: "old\n" });
  const provider = providerFor(join(root, "db"), [root]);
  write(root, { db: "new\n" });
  expect(provider.getOptions("secret", [])).toBe("old");
  expect(await provider.reload()).toMatchObject({ previousRevision: provider.revision });
  expect(provider.getOptions("secret", [])).toBe("new");

  write(root, { db: Uint8Array.of(0xff) });
  await rejectionOf(provider.reload());
  expect(provider.getOptions("secret", [])).toBe("new");
});
