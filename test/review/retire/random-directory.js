import { jsonOf, yamlOf } from "./random-files.js";

const NAMES = ["a", "b/c", "d", "e", "f/g"];

function optionsOf({ pick, chance }, density, hasMarkers) {
  const scalar = () =>
    pick([1, 2, 2.5, true, null, "x", "on", "a, b", "# no comment", "two\n# lines\n", "é: 日本"]);
  const list = () => Array.from({ length: pick([0, 1, 2, 3]) }, () => pick(["p", "q", 3, { n: 1 }]));
  const record = (depth, markers) => {
    const result = {};
    for (const key of ["n", "m", "list", "more", "deep"]) {
      if (!chance(density) || (key === "deep" && depth > 1)) continue;
      if (markers && chance(12)) result[key] = { $delete: true };
      else if (key === "list" || key === "more")
        result[key] = markers && chance(50) ? { $append: list() } : list();
      else if (key !== "deep" || chance(10)) result[key] = scalar();
      else
        result[key] =
          markers && chance(25) ? { $replace: record(depth + 1, false) } : record(depth + 1, markers);
    }
    return result;
  };
  const options = {};
  for (const key of ["one", "two", "three"]) {
    if (!chance(density + 25)) continue;
    const earlier = Object.values(options).at(-1);
    // Repeated values are what anchors and merge keys are for.
    if (earlier && !/^{"\$/.test(JSON.stringify(earlier)) && chance(35))
      options[key] = { ...earlier, ...(chance(50) && { m: 7 }) };
    else if (hasMarkers && chance(12))
      options[key] = pick([{ $delete: true }, { $replace: record(0, false) }]);
    else options[key] = record(0, hasMarkers);
  }
  return options;
}

function rolloutOf({ pick, chance }, required, environments) {
  const rule = () => ({
    ...(required.length > 0 && chance(60) && { requires: required.filter(() => chance(70)) }),
    ...(chance(30) && { conditions: { jsonPointer: "/country", equals: "CA" } }),
    ...(environments.length > 0 && chance(25) && { environments: [pick(environments)] }),
    ...(chance(60) && { percent: pick([0, 50, 100]) }),
  });
  const kill = chance(12) && {
    kill: pick([true, { conditions: { jsonPointer: "/country", equals: "DE" } }]),
  };
  return { unit: "/id", rules: Array.from({ length: pick([1, 2, 3]) }, rule), ...kill };
}

/** The data of each file by its name, and a feature with a way to retire it that often suits it. */
function contentOf(random) {
  const { pick, chance } = random;
  const environments = ["prod", "test"].filter(() => chance(45));
  const [feature, action] = [pick(NAMES), pick(["adopt", "adopt", "drop"])];
  // A feature refers only to those before it in this order, so there is no cycle.
  const order = NAMES.map((name) => [pick([0, 1, 2, 3, 4, 5, 6]), name])
    .sort()
    .map(([, name]) => name);
  const files = {};
  if (chance(88))
    files._defaults = { ...(chance(10) && { imports: [order[0]] }), options: optionsOf(random, 65, false) };
  for (const name of environments)
    files[`_defaults.${name}`] = chance(75) ? { options: optionsOf(random, 25, true) } : {};
  for (const [index, name] of order.entries()) {
    const earlier = order.slice(0, index);
    const imports = earlier
      .filter(() => chance(name === feature ? 25 : 12))
      .map((each) => pick([each, each.toUpperCase()]));
    files[name] = {
      ...(chance(60)
        ? { metadata: { aliases: [`x/${name}`] } }
        : { metadata: { aliases: [`x/${name}`], owners: "us" } }),
      ...(imports.length > 0 && { imports }),
      options: optionsOf(random, name === feature ? 50 : 14, true),
    };
    const spelt = earlier.map((each) => pick([each, `x/${each}`]));
    const fitting =
      action === "adopt" ? { rules: [{ percent: 100 }] } : pick([undefined, { rules: [] }, { kill: true }]);
    const rollout =
      name === feature && chance(92) ? fitting : chance(55) && rolloutOf(random, spelt, environments);
    if (rollout) files[`_rollouts/${name}`] = rollout;
  }
  if (chance(30))
    files["_experiments/trial"] = {
      unit: "/id",
      variants: [{ name: "old" }, { name: "new", features: [pick(NAMES)] }],
    };
  return { files, feature, action, environments };
}

/** Random files for `features/`, with the comments that each has. */
export function randomDirectory(random) {
  const { pick, chance } = random;
  const { files: data, ...rest } = contentOf(random);
  const files = {};
  const comments = [];
  for (const [name, content] of Object.entries(data)) {
    const file = name + pick([".yaml", ".yaml", ".yml", ".json", ".jsonc"]);
    const comment = (path) => {
      if (!chance(18)) return undefined;
      const words = `note${comments.length}.`;
      comments.push({
        file,
        words,
        isOnOption: name === rest.feature && path[0] === "options" && path.length > 1,
      });
      return words;
    };
    const text = (file.includes(".y") ? yamlOf : jsonOf)(content, random, comment) + (chance(85) ? "\n" : "");
    files[file] = (chance(15) ? "\uFEFF" : "") + (chance(20) ? text.replaceAll("\n", "\r\n") : text);
  }
  return { ...rest, data, files, comments, others: NAMES.filter((name) => name !== rest.feature) };
}
