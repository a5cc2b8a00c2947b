// Decides everything about a request at once, in the plainest way, and shares no code with the product.
import { bucket, placeIn } from "../support/targeting.js";

const lastPlaces = (names) => names.filter((name, at) => names.lastIndexOf(name) === at);

export function decide(world, names, options) {
  const { features, rollouts, segments, experiments } = world;
  const { constraints, now, assignments: kept = [] } = options;
  const given = constraints ?? {};
  const { id } = given;
  const all = Object.keys(features).sort();

  const inShare = (percent, seed) =>
    percent === 100 || (Boolean(id) && bucket(seed, id) < Math.round(percent * 100));
  const holds = (condition) => {
    if (!condition) return true;
    if (condition.not) return !holds(condition.not);
    if (condition.and) return condition.and.every(holds);
    if (condition.or) return condition.or.some(holds);
    if (condition.segment) {
      const { members, percent = 100 } = segments[condition.segment];
      return holds(members) && inShare(percent, `segment:${condition.segment}`);
    }
    if (condition.hasAny) return (given.roles ?? []).some((role) => condition.hasAny.includes(role));
    return condition.in.includes(given.user?.country);
  };
  const meets = ({ from, until, conditions }) =>
    !(now < Date.parse(from)) && !(now >= Date.parse(until)) && holds(conditions);
  const killed = all.filter((name) => {
    const kill = rollouts[name]?.kill ?? false;
    return typeof kill === "boolean" ? kill : [kill].flat().some(meets);
  });
  const withImports = (list, less = []) =>
    list.flatMap((name) => (less.includes(name) ? [] : [...withImports(features[name].imports, less), name]));
  const featuresOf = (experiment) => experiments[experiment].variants.flatMap((variant) => variant.features);

  const keptInGroup = kept.find(({ experiment }) => experiments[experiment]?.group)?.experiment;
  const variantOf = (name) => {
    const file = experiments[name];
    const { group, variants, coverage } = file;
    if (!options.experiments || !id || !meets(file)) return undefined;
    if (withImports(featuresOf(name)).some((each) => killed.includes(each))) return undefined;
    if (group && keptInGroup && keptInGroup !== name) return undefined;
    const earlier = kept.find(({ experiment }) => experiment === name);
    if (earlier) return variants.find((each) => each.name === earlier.variant && coverage > 0);
    if (group && !(placeIn(group, id) >= group.range[0] && placeIn(group, id) < group.range[1]))
      return undefined;
    const point = bucket(name, id);
    return point % 5000 < 5000 * coverage ? variants[Math.floor(point / 5000)] : undefined;
  };
  const joined = Object.keys(experiments).sort().filter(variantOf);
  const offered = joined.flatMap((name) => variantOf(name).features);

  const isAlive = (name) => !killed.includes(name);
  const passes = (name) => holds(features[name].conditions);
  const requested = names.filter((name) => isAlive(name) && (!constraints || passes(name)));
  const assigned = offered.filter(passes);
  const ruleOf = (name) =>
    options.rollouts === false || joined.some((each) => featuresOf(each).includes(name))
      ? undefined
      : rollouts[name]?.rules.find((rule) => meets(rule) && (rule.requires ?? []).every(isChosen));
  const isRolledOut = (name) => {
    const rule = ruleOf(name);
    if (!rule || !isAlive(name) || !passes(name)) return false;
    const { percent = 100 } = rule;
    const day = Object.keys(percent)
      .sort()
      .findLast((each) => Date.parse(each) <= now);
    return inShare(typeof percent === "number" ? percent : (percent[day] ?? 0), `rollout:${name}`);
  };
  const isChosen = (name) => requested.includes(name) || assigned.includes(name) || isRolledOut(name);

  const selected = lastPlaces([...all.filter(isRolledOut), ...assigned, ...requested]);
  const applied = lastPlaces(withImports(selected, killed));
  const values = Object.assign({ ...world.defaults }, ...applied.map((name) => features[name].options));

  const reasonOf = (name) => {
    if (!isAlive(name)) return "killed";
    const isProposed = names.includes(name) || offered.includes(name) || ruleOf(name);
    if (isProposed && !passes(name) && !requested.includes(name)) return "conditions";
    if (requested.includes(name)) return "requested";
    if (assigned.includes(name)) return "experiment";
    if (isRolledOut(name)) return "rollout";
    return applied.includes(name) ? "imported" : "not-selected";
  };

  const withRequired = (name) => [
    name,
    ...(rollouts[name]?.rules ?? []).flatMap(({ requires = [] }) => requires.flatMap(withRequired)),
  ];
  const assignments = joined.map((experiment) => ({ experiment, variant: variantOf(experiment).name }));
  const exposable = assignments.filter(
    ({ experiment }) => !featuresOf(experiment).some((name) => names.includes(name)),
  );
  /** The assignments that are exposed by using the features which pass a test. */
  const exposedBy = (isUsed) => {
    const affecting = all.filter((name) => withImports([name]).some(isUsed)).flatMap(withRequired);
    return exposable.filter(({ experiment }) =>
      featuresOf(experiment).some((name) => affecting.includes(name)),
    );
  };

  return {
    selected,
    applied,
    values: { ...values, echo: values.x },
    assignments,
    reasonOf,
    exposable,
    exposedBy,
  };
}
