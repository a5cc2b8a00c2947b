import { type Content, type OnMissing, problemAt } from "../model/content.js";
import type { Findings } from "../model/error.js";
import { problemIn } from "../model/layer.js";
import type { Interpolated } from "../resolve/placeholder-syntax.js";
import { checkBareBooleans } from "./bare-booleans.js";
import { compileConditions } from "./conditions.js";
import { Dialects } from "./dialects.js";
import { compileExperiments } from "./experiments.js";
import { readFeatureFile } from "./feature-file.js";
import { expand, linkImports } from "./imports.js";
import { KeyIndex } from "./keys.js";
import { compileLayer } from "./layers.js";
import { warnOfLiftedDefaults } from "./lifted-defaults.js";
import type { Catalog, CatalogSettings, Feature } from "./model.js";
import { NameIndex } from "./names.js";
import { outsideLayers } from "./outside-layers.js";
import { assignRoles, checkEnvironment, type Placed } from "./roles.js";

const OPTIONS = Object.freeze(["options"]);

/** Checks and compiles content. Throws every problem at once, those already in `findings` included. */
export function compileCatalog(content: Content, settings: CatalogSettings, findings: Findings): Catalog {
  const { directories } = content;
  const roles = assignRoles(directories, settings, findings);
  const dialects = new Dialects(content, settings, findings);
  const interpolated: Interpolated[] = [];

  let nextId = 0;
  const compile = ({ document, directory }: Placed, isFeature: boolean, found: Interpolated[]): Feature => {
    const parts = readFeatureFile(document, findings);
    const source = {
      origin: document,
      root: OPTIONS,
      written: parts.options,
      feature: isFeature ? document.name : undefined,
    };
    const before = found.length;
    const layer = compileLayer(source, dialects.of(directory, found), findings);
    if (found.length > before && !directory.onDisk && !settings.placeholders) {
      const message = "This needs placeholders, which a bundle or source can't turn on.";
      findings.errors.push(
        problemIn(found[before]?.site, message, "If you trust it, set placeholders: true in code."),
      );
    }
    if (parts.conditions && !isFeature) {
      const hint = "The defaults always apply. Move the conditional options to a feature.";
      findings.errors.push(
        problemAt(document, ["conditions"], "A defaults file can't have conditions.", hint),
      );
    }
    const condition =
      parts.conditions && compileConditions(parts.conditions, document, findings, settings.optifyOnly);
    return {
      id: nextId++,
      name: document.name,
      document,
      parts,
      layer,
      condition,
      imports: [],
      dependents: [],
    };
  };
  const features = roles.features.map((placed) => compile(placed, true, interpolated));
  const defaultsFiles = roles.defaults.map((placed) => compile(placed, false, interpolated));
  const unused = roles.unused.map((placed) => compile(placed, false, []));
  const fromSettings = content.defaults.map((document) =>
    compileLayer(
      { origin: document, root: [], written: document.data },
      dialects.of(undefined, interpolated),
      findings,
    ),
  );

  const names = new NameIndex(features, findings);
  linkImports(features, [...defaultsFiles, ...unused], names, findings);
  const experiments = compileExperiments(roles.experiments, names, findings);
  checkBareBooleans(
    [...[...defaultsFiles, ...unused, ...features].map(({ layer }) => layer), ...fromSettings],
    findings,
  );
  findings.throwIfAny("INVALID_FEATURES");

  if (!settings.anyEnvironment) checkEnvironment(roles, settings.environment);
  const inDefaults = expand(defaultsFiles);
  const defaults = [...inDefaults.map(({ layer }) => layer), ...fromSettings];
  const outside = outsideLayers(defaults, settings, findings);
  defaults.push(...outside);
  findings.throwIfAny("INVALID_SETTINGS");
  warnOfLiftedDefaults(inDefaults, defaults, findings);

  return {
    content,
    features,
    names,
    keys: new KeyIndex(features, defaults, interpolated),
    defaults,
    defaultsFiles,
    otherDefaults: unused,
    outsideLayers: outside,
    experiments,
    texts: dialects.sources.texts,
    interpolated,
    optifyOnly: settings.optifyOnly === true,
    configurableValues: dialects.configurableValues(undefined),
    onMissing: onMissingOf([settings, ...directories.toReversed().map((directory) => directory.settings)]),
  };
}

function onMissingOf(settings: readonly Pick<CatalogSettings, "placeholders">[]): OnMissing {
  const chosen = settings.map(({ placeholders }) =>
    typeof placeholders === "object" ? placeholders.onMissing : undefined,
  );
  return chosen.find(Boolean) ?? "verify";
}
