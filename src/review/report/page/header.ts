import type { ReportData } from "../data.js";
import { element } from "./dom.js";
import { facts, menu } from "./parts.js";

const THEMES: Readonly<Record<string, string>> = Object.freeze({
  "System theme": "light dark",
  Light: "light",
  Dark: "dark",
});

export function header({ directories, environment, bundle }: ReportData): HTMLElement {
  const theme = menu("Theme", Object.keys(THEMES), () => {
    document.documentElement.style.colorScheme = THEMES[theme.value] as string;
  });
  return element(
    "header",
    {},
    element("h1", {}, "optifold ", element("span", {}, "report")),
    facts({
      [directories.length > 1 ? "Directories" : "Directory"]: directories.join(", "),
      Environment: environment,
      Revision: element("code", {}, bundle.revision),
    }),
    theme,
  );
}
