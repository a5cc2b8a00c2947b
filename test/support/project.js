import { execFileSync } from "node:child_process";
import { directory, write } from "./files.js";
import { cli } from "./processes.js";

/** Neither the user's git settings nor a hook that runs the tests may reach these repositories. */
export const GIT_ENV = {
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
};

function git(cwd, ...args) {
  const options = { cwd, encoding: "utf8", env: { ...process.env, ...GIT_ENV }, stdio: "pipe" };
  return execFileSync("git", ["-c", "user.name=Test", "-c", "user.email=test@example.com", ...args], options);
}

export function commitAll(root) {
  git(root, "init", "--quiet");
  git(root, "add", "--all");
  git(root, "commit", "--quiet", "--allow-empty", "--message", "Change the features");
}

/** The same files, under a folder. */
export function under(folder, files) {
  return Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));
}

/** A temporary project with these files in `features/`, in which commands run. */
export function project(features = {}, others = {}) {
  const root = directory({ ...under("features", features), ...others });
  const runWith = (env, ...args) => cli(args, { cwd: root, env: { ...GIT_ENV, ...env } });
  return {
    root,
    git: (...args) => git(root, ...args),
    runWith,
    run: (...args) => runWith({}, ...args),
    json: (...args) => JSON.parse(runWith({}, ...args, "--json").stdout),
    edit: (files) => write(root, under("features", files)),
    commit() {
      commitAll(root);
      return this;
    },
  };
}

/** What a command prints. */
export function lines(...each) {
  return `${each.join("\n")}\n`;
}
