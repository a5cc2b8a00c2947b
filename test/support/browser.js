import { chromium } from "playwright-core";
import { findProgram } from "./programs.js";

const QUIET = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
];

export const CHROMIUM = findProgram("chromium", "chromium-browser", "google-chrome");

export function launchChromium() {
  return chromium.launch({ executablePath: CHROMIUM, args: QUIET });
}
