import {
  type CoreProvider,
  type FeatureTypes,
  type Json,
  loadProvider,
  type Provider,
  type Selection,
} from "optifold";
import { createProvider } from "optifold/core";
import { z } from "zod";
import { typeOf } from "./exactly.js";
import type { Features } from "./features.js";

interface Declared extends Features {
  constraints: { seats?: number };
}
interface Options {
  limit: { most: number };
}

const schemas = { port: z.number(), since: z.coerce.date(), anything: z.unknown() };
const plain = await loadProvider("features");
const checked = await loadProvider("features", { schemas });
const generated = plain.typed<Features>();
const declared = plain.typed<Declared>();
const byHand = plain.typed<{ options: Options; names: never }>();
const all = checked.typed<Declared>();

export const providers: Provider[] = [checked, generated, declared, byHand, all];
export const cores: CoreProvider[] = [checked, generated, declared, byHand, all];
export const core: CoreProvider = createProvider({}, { schemas }).typed<Declared>();
export const selections: Selection[] = [
  checked.current(),
  generated.current(),
  declared.current(),
  byHand.current(),
  all.select(["A"]),
];

export function forget<F extends FeatureTypes, S>(
  provider: Provider<F, S>,
): [Provider, CoreProvider, Selection] {
  return [provider, provider, provider.current()];
}

// @ts-expect-error A plain provider promises no types.
plain satisfies Provider<Features>;
// @ts-expect-error A plain selection promises no types.
plain.current() satisfies Selection<Features>;
// @ts-expect-error These are other options.
byHand.current() satisfies Selection<Features>;
// @ts-expect-error A provider of optifold/core has no request context.
core satisfies Provider;

typeOf(plain.getAllOptions([]).any).is<Json | undefined>();
typeOf(plain.current().getAllOptions().any).is<Json | undefined>();
declare const returned: ReturnType<Selection["getAllOptions"]>;
typeOf(returned.any).is<Json | undefined>();

// A test may stand an object in for a selection, or wrap one.
export const fake: Selection = { ...plain.current(), getAllOptions: () => ({ port: 1 }) };
export const wrapped: Selection<Features> = {
  ...generated.current(),
  getAllOptions: () => generated.getAllOptions([]),
};
