// Registered, so that the ES module and CommonJS builds, or two installed copies, can use each other's providers.
export const INTERNALS: unique symbol = Symbol.for("optifold internals");

/** The one way behind the public API of a provider or a selection, for our own adapters and commands. */
export function internalsOf<T>(holder: { readonly [INTERNALS]: T }): T {
  return holder[INTERNALS];
}
