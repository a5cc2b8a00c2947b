import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, onTestFinished } from "vitest";
import { CHROMIUM, launchChromium } from "../support/browser.js";
import { directory } from "../support/files.js";
import { cli } from "../support/processes.js";

/** Runs `optifold report` on a directory, or on these files, and gives the path of the page. */
export function report(source, { args = [], env } = {}) {
  const output = join(directory(), "report.html");
  const features = typeof source === "string" ? source : directory(source);
  const { status, stderr } = cli(["report", "--dir", features, "--output", output, ...args], { env });
  expect(status, stderr).toBe(0);
  return output;
}

/**
 * A suite that is given `open(file, options)`, which opens a page in Chromium.
 * A test fails if its page requests anything but itself, throws, or breaks its own content policy.
 */
export function describePage(name, define) {
  describe.skipIf(!CHROMIUM)(name, () => {
    let browser;
    beforeAll(async () => {
      browser = await launchChromium();
    });
    afterAll(() => browser?.close());
    define(async (file, options) => {
      const url = pathToFileURL(file).href;
      const page = await browser.newPage({ viewport: { width: 1360, height: 800 }, ...options });
      const seen = { requests: [], errors: [] };
      page.on("request", (request) => seen.requests.push(request.url()));
      page.on("pageerror", (error) => seen.errors.push(error.message));
      page.on("console", (message) => seen.errors.push(message.text()));
      onTestFinished(async () => {
        await page.close();
        expect(seen).toEqual({ requests: [url], errors: [] });
      });
      await page.goto(url);
      return page;
    });
  });
}

export async function pick(page, ...names) {
  for (const name of names) await page.getByLabel(`Select ${name}`, { exact: true }).check();
}

export function texts(within, selector) {
  return within.locator(selector).allTextContents();
}

/** The text of each row's children. */
export function cells(within, selector) {
  return within
    .locator(selector)
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
}

/** The options, parsed from the lines that a reader sees. */
export async function shownOptions(page) {
  return JSON.parse(
    (await texts(page, ".json > li > code, .json > li:not(.removed) summary > code")).join(""),
  );
}

/** The source at the end of each value's line, by path. */
export function shownSources(page, selector = ".json summary") {
  return page
    .locator(selector)
    .evaluateAll((lines) =>
      Object.fromEntries(lines.map((line) => [line.title, line.lastChild.textContent])),
    );
}

export function openTab(page, name) {
  return page.getByRole("tab", { name }).click();
}

/** Presses keys, and gives the name of the control that then has the focus. */
export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
  return page.evaluate(() => {
    const { ariaLabel, title, labels, textContent } = document.activeElement;
    return ariaLabel || title || labels?.[0]?.textContent || textContent;
  });
}

/** Runs in the page: the lowest WCAG contrast between any text and what lies behind it. */
export function leastContrast() {
  const canvas = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  const luminance = (colours) => {
    for (const colour of colours) {
      canvas.fillStyle = colour;
      canvas.fillRect(0, 0, 1, 1);
    }
    const [red, green, blue] = Array.from(
      canvas.getImageData(0, 0, 1, 1).data,
      (byte) => ((byte / 255 + 0.055) / 1.055) ** 2.4,
    );
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  };
  const behind = (node) =>
    node ? [...behind(node.parentElement), getComputedStyle(node).backgroundColor] : [];
  const ratios = [...document.body.querySelectorAll(":not(option)")]
    .filter((node) => [...node.childNodes].some((child) => child instanceof Text))
    .map((node) => luminance([getComputedStyle(node).color]) / luminance(behind(node)));
  return Math.min(...ratios.map((ratio) => Math.max(ratio, 1 / ratio)));
}
