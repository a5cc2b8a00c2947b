export const INTERNALS: unique symbol = Symbol("optifold internals");

/** The one way behind the public API of a provider or a selection, for our own adapters and commands. */
export function internalsOf<T>(holder: { readonly [INTERNALS]: T }): T {
  return holder[INTERNALS];
}
