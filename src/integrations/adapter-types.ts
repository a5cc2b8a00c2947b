import type { CoreProvider } from "../provider/provider.js";
import type { Inputs } from "../provider/type-inference.js";

/** The part of a provider that an adapter takes, whatever its types. */
export interface AnyProvider<Name extends string = string, Constraints extends object = object>
  extends Pick<CoreProvider, "revision" | "feature" | "stats"> {
  readonly "~inputs"?: Inputs<Name, Constraints>;
}

/** The part of a provider that an adapter for Node.js takes, whatever its types. */
export type AnyNodeProvider<Name extends string = string, Constraints extends object = object> = AnyProvider<
  Name,
  Constraints
> & { close(): Promise<void> };

export type Awaitable<T> = T | PromiseLike<T>;
