import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { Json } from "../model/json.js";

/** The shape of the type that `optifold types` generates. */
export interface FeatureTypes {
  readonly options: object;
  readonly names: string;
  /** Present if the files declare their constraints. */
  readonly constraints?: object;
}

/** What a request may pass as its constraints: any object, unless they are declared. */
export type ConstraintsOf<F extends FeatureTypes> = F extends { readonly constraints: infer C extends object }
  ? C
  : object;

/** The types of a provider that hasn't been given any. */
export interface Untyped {
  readonly options: Readonly<Record<string, Json | undefined>>;
  readonly names: string;
}

type Kept =
  | Date
  | RegExp
  | URL
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | ((...args: never[]) => unknown);

/** Deeply readonly. An instance of a class with private members stays as it is. */
export type Frozen<T> = [Json] extends [T] ? T : FrozenMember<T>;

type FrozenMember<T> = T extends Kept
  ? T
  : T extends readonly (infer Item)[]
    ? Item[] extends T
      ? readonly Frozen<Item>[]
      : { readonly [K in keyof T]: Frozen<T[K]> }
    : T extends object
      ? { [K in keyof T]: T[K] } extends T
        ? { readonly [K in keyof T]: Frozen<T[K]> }
        : T
      : T;

export type OutputOf<S> = S extends StandardSchemaV1
  ? Frozen<StandardSchemaV1.InferOutput<S>>
  : S extends { parse(value: never): infer Output }
    ? Frozen<Output>
    : Json;

type SchemaOutputs<S> = string extends keyof S ? unknown : { readonly [K in keyof S]: OutputOf<S[K]> };

/** The options by key. A key's schema wins over its generated type. */
export type OptionsOf<F extends FeatureTypes, S> = string extends keyof S
  ? Frozen<F["options"]>
  : string extends keyof F["options"]
    ? SchemaOutputs<S>
    : Frozen<Omit<F["options"], keyof S>> & SchemaOutputs<S>;

/** Whether text is only known at run time, as a `string` or a template literal with one in it is. */
type IsOpen<Text extends string> = Record<never, never> extends Record<Text, true> ? true : false;

/** A literal must be one of the keys; text that is only known at run time may be anything. */
export type KeyOf<Options, K extends string> =
  (K & keyof Options) | (K extends keyof Options ? K : IsOpen<K> extends true ? K : keyof Options & string);

export type ValueOf<Options, K> = K extends keyof Options ? Options[K] : Json | undefined;

type Accepted<F extends FeatureTypes, N> = N extends F["names"]
  ? N
  : IsOpen<N & string> extends true
    ? N
    : Lowercase<N & string> extends Lowercase<F["names"]>
      ? N
      : never;

/** A literal must be a feature's name or alias, in any letter case; text known at run time may be anything. */
export type NameOf<F extends FeatureTypes, N extends string> = F["names"] | Accepted<F, N>;

/** `N` stands bare beside its check, since through the mapped type alone it would be inferred as `string[]`. */
export type NamesOf<F extends FeatureTypes, N extends readonly string[]> =
  readonly F["names"][] | (N & { readonly [I in keyof N]: Accepted<F, N[I]> });
