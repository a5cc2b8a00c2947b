import { Inject, Injectable } from "@nestjs/common";
import { FEATURES, type FeatureProvider } from "./features.module";

@Injectable()
export class CheckoutService {
  constructor(@Inject(FEATURES) private readonly features: FeatureProvider) {}

  /** The service is a singleton, yet `current()` is the selection of the request that called it. */
  steps(): readonly string[] {
    return this.features.current().getOptions("checkout").steps;
  }
}
