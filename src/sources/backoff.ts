/** Up to a fifth more or less, so that a fleet that started together doesn't ask together. */
function jittered(ms: number): number {
  return Math.min(ms * (0.8 + Math.random() * 0.4), 2 ** 31 - 1);
}

/** The wait before the next try. It doubles with each failure, up to `longestMs`, but is never cut below `firstMs`. */
export function backoff(firstMs: number, failures: number, longestMs: number): number {
  return jittered(Math.max(firstMs, Math.min(firstMs * 2 ** failures, longestMs)));
}
