import { KEYS, pick, sample, seeded } from "./data.js";

/** ycb has no order of its own, so every list is in the order of the features, where all three must agree. */
function requestOf(key, features) {
  const names = features.map(({ alias }) => alias);
  return { key, names, context: Object.fromEntries(names.map((name) => [name, "on"])) };
}

/** Different lists of features that all touch their key. */
function touching({ features }, amount, length) {
  const random = seeded(2);
  const byKey = new Map(KEYS.map((key) => [key, features.filter((feature) => feature.key === key)]));
  const requests = new Map();
  while (requests.size < amount) {
    const key = pick(random, KEYS);
    const request = requestOf(key, sample(random, byKey.get(key), length));
    requests.set(request.names.join(), request);
  }
  return [...requests.values()];
}

function live({ features }) {
  const random = seeded(3);
  const running = sample(random, features, 60);
  return Array.from({ length: 50_000 }, () =>
    requestOf(
      pick(random, KEYS),
      running.filter(() => random() < 0.2),
    ),
  );
}

export const WORKLOADS = {
  repeating: (data) => touching(data, 64, 2),
  live,
  distinct: (data) => touching(data, 50_000, 8),
};
