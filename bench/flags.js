import assert from "node:assert/strict";
import { pick, sample, seeded } from "./support/data.js";
import { COUNTRIES, OURS, PEERS, TARGETED } from "./support/flag-sdks.js";
import { figure, inTurns, printTable, verdict } from "./support/measure.js";
import { timeReads } from "./support/time-reads.js";

const SDKS = { ...OURS, ...PEERS };
const CASES = [
  { read: 1, target: 1.5 },
  { read: 10, target: 2 },
  { read: 200, target: 2 },
];

const flagNames = (amount) => Array.from({ length: amount }, (_, index) => `flag${index}`);

/** Different users. Each asks for one of 50 lists of flags, as the routes of a service would. */
function requestsFor(names, read, amount) {
  const random = seeded(4);
  const routes = Array.from({ length: 50 }, () => sample(random, names, read));
  return Array.from({ length: amount }, (_, index) => ({
    id: `user-${index}-${Math.floor(random() * 1e6)}`,
    country: pick(random, COUNTRIES),
    flags: pick(random, routes),
  }));
}

/** The SDKs hash differently, so the same job means: the same answer each time, half in the countries, none outside. */
function checkSameJob() {
  const names = flagNames(200);
  const requests = requestsFor(names, 10, 4000);
  for (const [name, make] of Object.entries(SDKS)) {
    const decide = make(names);
    const shareOf = (list) =>
      list.reduce((on, each) => on + decide(each, each.flags), 0) / (10 * list.length);
    const inside = requests.filter(({ country }) => TARGETED.includes(country));
    assert.ok(Math.abs(shareOf(inside) - 0.5) < 0.02, name);
    assert.equal(shareOf(inside), shareOf(inside), name);
    assert.equal(shareOf(requests.filter(({ country }) => !TARGETED.includes(country))), 0, name);
  }
}

function timeOne(sdk, total, read) {
  const names = flagNames(total);
  const decide = SDKS[sdk](names);
  return timeReads(
    (request) => decide(request, request.flags),
    requestsFor(names, read, Math.ceil(50_000 / read)),
  );
}

function rowFor({ read, target }) {
  const times = inTurns(
    import.meta.url,
    Object.keys(SDKS).map((sdk) => [sdk, 200, read]),
  );
  const ours = times.slice(0, Object.keys(OURS).length);
  const ratios = ours.map((time) => Math.min(...times.slice(ours.length)) / time);
  const shown = ratios.map((ratio) => `${figure(ratio)}×`).join(", ");
  return [read, ...times.map(figure), shown, `${target}×: ${verdict(Math.min(...ratios) >= target)}`];
}

function scalingRowFor(sdk) {
  const [few, many] = inTurns(
    import.meta.url,
    [200, 2000].map((total) => [sdk, total, 1]),
  );
  return [
    sdk,
    figure(few),
    figure(many),
    `${figure(many / few)}×`,
    `Within 1.3×: ${verdict(many / few <= 1.3)}`,
  ];
}

const [sdk, total, read] = process.argv.slice(2);
if (sdk) console.log(timeOne(sdk, Number(total), Number(read)));
else {
  checkSameJob();
  printTable(
    "A new user and 200 flags, in ns a request",
    ["Flags read", ...Object.keys(SDKS), "Against the fastest peer", "Target"],
    CASES.map(rowFor),
  );
  printTable(
    "One flag read, in ns a request",
    ["Decided", "Of 200", "Of 2,000", "Ratio", "Target"],
    Object.keys(OURS).map(scalingRowFor),
  );
}
