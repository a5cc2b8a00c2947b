import type { Catalog } from "../catalog/catalog.js";
import { Deciders } from "../catalog/deciders.js";
import type { Feature } from "../catalog/feature.js";
import { expand } from "../catalog/imports.js";
import { KeyIndex } from "../catalog/key-plans.js";
import { NameIndex } from "../catalog/names.js";
import { type Content, type OnMissing, problemAt, rejectIn } from "../model/content.js";
import type { Findings } from "../model/error.js";
import { OWN_FORMAT } from "../model/file-format.js";
import { problemIn } from "../model/layer.js";
import { mapInSteps, runAtOnce, type Steps } from "../model/steps.js";
import type { Interpolated } from "../resolve/placeholder-syntax.js";
import { compileConditions } from "../targeting/conditions.js";
import { readDeclarations } from "../targeting/declarations.js";
import { Pointers } from "../targeting/pointers.js";
import { Segments } from "../targeting/segments.js";
import { checkBareBooleans } from "./checks/bare-booleans.js";
import { checkFeatureKeys } from "./checks/feature-keys.js";
import { warnOfImportsThatUndoDefaults } from "./checks/imports-that-undo-defaults.js";
import { checkKilledDefaults } from "./checks/killed-defaults.js";
import { warnOfNoEnvironment } from "./checks/no-environment.js";
import { compileExperiments } from "./experiments.js";
import { readFeatureFile } from "./feature-file.js";
import { checkEnvironment, type Placed, sortByKind } from "./file-kinds.js";
import { linkImports } from "./imports.js";
import { LayerSyntaxes } from "./layer-syntax.js";
import { compileLayer } from "./layers.js";
import { outsideLayers } from "./outside-layers.js";
import { compileRollouts } from "./rollouts.js";
import type { CatalogSettings } from "./settings.js";

const OPTIONS = Object.freeze(["options"]);

/** Checks and compiles content. Throws every problem at once, those already in `findings` included. */
export function compileCatalog(content: Content, settings: CatalogSettings, findings: Findings): Catalog {
  return runAtOnce(compileInSteps(content, settings, findings));
}

export function* compileInSteps(
  content: Content,
  settings: CatalogSettings,
  findings: Findings,
): Steps<Catalog> {
  const { directories } = content;
  const { format = OWN_FORMAT, environment } = settings;
  const files = sortByKind(directories, settings, findings);
  yield;
  const syntaxes = new LayerSyntaxes(content, settings, findings);
  const interpolated: Interpolated[] = [];

  const pointers = new Pointers(readDeclarations(files.constraints, findings));
  const segments = new Segments(files.segments, pointers, format, findings);

  let nextId = 0;
  const compile = ({ document, directory }: Placed, isFeature: boolean, found: Interpolated[]): Feature => {
    const parts = readFeatureFile(document, findings);
    checkFeatureKeys(document, format, findings);
    const source = {
      origin: document,
      root: OPTIONS,
      written: parts.options,
      feature: isFeature ? document.name : undefined,
    };
    const before = found.length;
    const layer = compileLayer(source, syntaxes.of(directory, found), findings);
    if (
      found.length > before &&
      !directory.onDisk &&
      !settings.placeholders &&
      !settings.readsNothingOutside
    ) {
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
      parts.conditions &&
      compileConditions(parts.conditions, ["conditions"], segments, rejectIn(document, findings));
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
  const features = yield* mapInSteps(files.features, (placed) => compile(placed, true, interpolated));
  const defaultsFiles = files.defaults.map((placed) => compile(placed, false, interpolated));
  const unused = files.unused.map((placed) => compile(placed, false, []));
  const fromSettings = content.defaults.map((document) =>
    compileLayer(
      { origin: document, root: [], written: document.data },
      syntaxes.of(undefined, interpolated),
      findings,
    ),
  );

  const names = new NameIndex(features, findings);
  yield;
  linkImports(features, [...defaultsFiles, ...unused], names, findings);
  yield;
  const scope = { conditions: segments, environment, environments: files.environments };
  const experiments = compileExperiments(files.experiments, names, scope, findings);
  const rollouts = compileRollouts(files.rollouts, names, scope, findings);
  checkKilledDefaults(rollouts, [...defaultsFiles, ...unused], findings);
  yield;
  checkBareBooleans(
    [...[...defaultsFiles, ...unused, ...features].map(({ layer }) => layer), ...fromSettings],
    findings,
  );
  findings.throwIfAny("INVALID_FEATURES");

  yield;
  if (!settings.anyEnvironment) checkEnvironment(files, environment);
  const inDefaults = expand(defaultsFiles);
  const defaults = [...inDefaults.map(({ layer }) => layer), ...fromSettings];
  const outside = outsideLayers(defaults, settings, findings);
  defaults.push(...outside);
  findings.throwIfAny("INVALID_SETTINGS");
  warnOfImportsThatUndoDefaults(inDefaults, defaults, findings);
  if (environment === undefined && !settings.everyEnvironment)
    warnOfNoEnvironment(rollouts, experiments, findings);

  const deciders = new Deciders(rollouts, experiments);
  return {
    content,
    features,
    names,
    keys: new KeyIndex(features, defaults, interpolated, deciders),
    defaults,
    defaultsFiles,
    otherDefaults: unused,
    outsideLayers: outside,
    experiments,
    rollouts,
    deciders,
    segments,
    pointers,
    environment,
    environments: files.environments,
    texts: syntaxes.sources.texts,
    interpolated,
    format,
    configurableValues: syntaxes.configurableValues(undefined),
    onMissing: onMissingOf([settings, ...directories.toReversed().map((directory) => directory.settings)]),
  };
}

function onMissingOf(settings: readonly Pick<CatalogSettings, "placeholders">[]): OnMissing {
  const chosen = settings.map(({ placeholders }) =>
    typeof placeholders === "object" ? placeholders.onMissing : undefined,
  );
  return chosen.find(Boolean) ?? "verify";
}
