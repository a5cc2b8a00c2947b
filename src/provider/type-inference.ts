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

/**
 * What a provider accepts from a request. As a conditional type it stands for any names and constraints in
 * code that is generic over `F`, where they can't be checked.
 */
export type InputsOf<F extends FeatureTypes> = F extends unknown
  ? Inputs<F["names"], ConstraintsOf<F>>
  : never;

export interface Inputs<Name extends string, Constraints extends object> {
  readonly names: Name;
  readonly constraints: Constraints;
}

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

/**
 * What `getAllOptions` gives. The compiler compares two providers with `any` for a method's type parameter,
 * here `Probe`. Only then do the plain types ask for nothing, so a schema's `Date` needn't pass for JSON.
 */
export type AllOptions<F extends FeatureTypes, S, Probe> = 0 extends 1 & Probe
  ? string extends keyof OptionsOf<F, S>
    ? unknown
    : OptionsOf<F, S>
  : OptionsOf<F, S>;

/**
 * An empty type. Its `-?` makes the compiler compare two providers or selections member by member, where it would
 * otherwise demand the same `F` and `S`. It must come first, since the compiler stops at a difference.
 */
export type ByMembers<F, S> = { [K in keyof F | keyof S as never]-?: never };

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
  readonly F["names"][] | (N & AllAccepted<F, N>);

export type AllAccepted<F extends FeatureTypes, N> = { readonly [I in keyof N]: Accepted<F, N[I]> };
