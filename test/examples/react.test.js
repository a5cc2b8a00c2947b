import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { CHROMIUM, launchChromium } from "../support/browser.js";
import { directory, ROOT } from "../support/files.js";
import { cli } from "../support/processes.js";
import { eventually, saveByRename } from "../support/reloads.js";
import { serving } from "../support/serve.js";

const EXAMPLE = join(ROOT, "examples/react");
const ROLLOUT = "features/_rollouts/checkout/express.yaml";
const EXPRESS = ["Express checkout", "Cart", "Payment"];
const STANDARD = ["Standard checkout", "Cart", "Address", "Payment", "Review"];

/** Serves the page, and a copy of its features, from two origins. */
async function start() {
  const files = {};
  const site = createServer(({ url }, response) => response.end(files[url])).listen(0, "127.0.0.1");
  onTestFinished(() => site.close().closeAllConnections());
  await once(site, "listening");
  const origin = `http://127.0.0.1:${site.address().port}`;
  const root = directory();
  cpSync(join(EXAMPLE, "features"), join(root, "features"), { recursive: true });
  const [{ url }, { outputFiles }] = await Promise.all([
    serving(root, ["--expose", "checkout", "--origin", origin]),
    build({ entryPoints: [join(EXAMPLE, "app.jsx")], bundle: true, jsx: "automatic", write: false }),
  ]);
  files["/"] = readFileSync(join(EXAMPLE, "public/index.html"), "utf8").replace("http://127.0.0.1:8016", url);
  files["/app.js"] = outputFiles[0].text;
  return { root, origin };
}

test.skipIf(!CHROMIUM)("the page follows its user, and a kill, without a page reload", async () => {
  const [{ root, origin }, browser] = await Promise.all([start(), launchChromium()]);
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const seen = { loads: 0, errors: [] };
  page.on("load", () => seen.loads++);
  page.on("pageerror", (error) => seen.errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && seen.errors.push(message.text()));
  const shows = (texts) =>
    eventually(async () => expect(await page.locator("h2, li").allTextContents()).toEqual(texts));

  await page.goto(origin);
  await shows(EXPRESS);
  for (const [index, texts] of [
    [1, STANDARD],
    [2, EXPRESS],
    [1, STANDARD],
    [0, EXPRESS],
  ]) {
    await page.getByLabel("Signed in as").selectOption({ index });
    await shows(texts);
  }

  saveByRename(root, ROLLOUT, readFileSync(join(root, ROLLOUT), "utf8").replace("kill: false", "kill: true"));
  const saved = performance.now();
  await shows(STANDARD);
  expect(performance.now() - saved).toBeLessThan(2000);
  expect(seen).toEqual({ loads: 1, errors: [] });
});

test("its features pass the strict check", () => {
  const result = cli(["check", "--strict"], { cwd: EXAMPLE });
  expect(result).toEqual({ status: 0, stdout: "0 errors, 0 warnings\n", stderr: "" });
});
