import type { Assignment } from "../../catalog/experiment.js";
import type { Selection } from "../../provider/selection.js";
import type {
  AllAccepted,
  ConstraintsOf,
  FeatureTypes,
  NamesOf,
  Untyped,
} from "../../provider/type-inference.js";
import type { Awaitable } from "../adapter-types.js";

// It is global so that one declaration serves every entry, in both module formats.
declare global {
  namespace Optifold {
    /**
     * Gives the selection on a request the types of your provider.
     *
     * @example
     * declare global { namespace Optifold { interface Register { provider: typeof provider } } }
     */
    interface Register {}
  }
}

/** The selection on a request. It is a plain one until the app registers its provider. */
export type RequestSelection = Optifold.Register extends { readonly provider: infer P }
  ? P extends { select(...args: never): infer Registered }
    ? Registered
    : "Optifold.Register needs the type of a provider. Await loadProvider first."
  : Selection;

export type ChosenNames<Name = string> = Awaitable<readonly Name[]>;

interface Options<Request, Name, Constraints, Chooser, Allowed> {
  /** The features that the server chooses for a request. */
  readonly features?: Chooser;
  /** Lets the client add features, after the server's, as comma-separated names. */
  readonly header?: {
    readonly name: string;
    /** Names or aliases, or a test of the canonical name. */
    readonly allow: Allowed | ((name: Name) => boolean);
  };
  /** What rollouts, conditions and experiments know about a request. Without it, they know nothing. */
  readonly constraints?: (request: Request) => Awaitable<Constraints | null | undefined>;
  readonly experiments?: boolean;
  /** An earlier selection's `assignments`, to keep the request in those variants. It needs `experiments: true`. */
  readonly assignments?: (request: Request) => Awaitable<readonly Assignment[] | null | undefined>;
  /** Options laid over all of the features, for this request alone. */
  readonly overrides?: (request: Request) => Awaitable<object | null | undefined>;
}

/** The options of `featureContext`. `F` is the type that `optifold types` generates. */
export interface FeatureContextOptions<Request, F extends FeatureTypes = Untyped>
  extends Options<
    Request,
    F["names"],
    ConstraintsOf<F>,
    (request: Request) => ChosenNames<F["names"]>,
    readonly F["names"][]
  > {}

type Named<Name extends string> = { readonly options: object; readonly names: Name };

type Checked<F extends FeatureTypes, Chosen> =
  Chosen extends PromiseLike<infer List> ? PromiseLike<AllAccepted<F, List>> : AllAccepted<F, Chosen>;

/**
 * The options in a call, checked against the names and constraints of the provider beside them. `features` is
 * a union of functions, since from a union of results `Chosen` would be inferred for one branch of a `? :`.
 */
export type OptionsFor<
  Request,
  Name extends string,
  Constraints extends object,
  Chosen extends ChosenNames,
  Allowed extends readonly string[],
> = Options<
  Request,
  NoInfer<Name>,
  NoInfer<Constraints>,
  | ((request: Request) => ChosenNames<NoInfer<Name>>)
  | ((request: Request) => Chosen & NoInfer<Checked<Named<Name>, Chosen>>),
  NamesOf<Named<NoInfer<Name>>, Allowed>
>;
