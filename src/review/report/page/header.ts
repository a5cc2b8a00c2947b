import type { Catalog } from "../../../catalog/catalog.js";
import { includesEnvironment } from "../../../targeting/criteria.js";
import type { ReportData } from "../data.js";
import { type Child, element } from "./dom.js";
import { facts, menu } from "./parts.js";

const THEMES: Readonly<Record<string, string>> = Object.freeze({
  "System theme": "light dark",
  Light: "light",
  Dark: "dark",
});

type MoveTo = (environment: string | undefined) => void;

/** A menu, if who gets a feature can depend on the environment, and otherwise only the name. */
function environmentField(
  { environment, environments, rollouts, experiments }: Catalog,
  moveTo: MoveTo,
): Child {
  const matters = rollouts.length > 0 || experiments.some((each) => each.environments);
  if (!matters || environments.length === 0) return environment;
  const select = menu("Environment", ["(none)", ...environments], () =>
    moveTo(environments[select.selectedIndex - 1]),
  );
  select.selectedIndex = environments.findIndex((each) => includesEnvironment([each], environment)) + 1;
  return select;
}

export function header({ directories, bundle }: ReportData, catalog: Catalog, moveTo: MoveTo): HTMLElement {
  const theme = menu("Theme", Object.keys(THEMES), () => {
    document.documentElement.style.colorScheme = THEMES[theme.value] as string;
  });
  return element(
    "header",
    {},
    element("h1", {}, "optifold ", element("span", {}, "report")),
    facts({
      [directories.length > 1 ? "Directories" : "Directory"]: directories.join(", "),
      Environment: environmentField(catalog, moveTo),
      Revision: element("code", {}, bundle.revision),
    }),
    theme,
  );
}
