import { Bench } from "tinybench";

/** The median time of one read, in nanoseconds, over passes through all of the requests. */
export function timeReads(read, requests) {
  const repeats = Math.ceil(5000 / requests.length);
  const bench = new Bench({ time: 1000, iterations: 3, warmupTime: 300, warmupIterations: 1, throws: true });
  bench.add("pass", () => {
    let last;
    for (let repeat = 0; repeat < repeats; repeat++) {
      for (let index = 0; index < requests.length; index++) last = read(requests[index]);
    }
    // A result that nobody keeps could be optimised away.
    globalThis.lastResult = last;
  });
  return (bench.runSync()[0].result.latency.p50 * 1e6) / (repeats * requests.length);
}
