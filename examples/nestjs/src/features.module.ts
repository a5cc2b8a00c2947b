import {
  Global,
  Inject,
  type MiddlewareConsumer,
  Module,
  type NestModule,
  type OnApplicationShutdown,
} from "@nestjs/common";
import type { Request } from "express";
import { loadProvider } from "optifold";
import { featureContext } from "optifold/express";
import type { Features } from "./features";

const load = async () => (await loadProvider("features", { watch: true })).typed<Features>();

export const FEATURES = Symbol("features");
export type FeatureProvider = Awaited<ReturnType<typeof load>>;

/** Loads the features before the app starts, and chooses them for each request. */
@Global()
@Module({ providers: [{ provide: FEATURES, useFactory: load }], exports: [FEATURES] })
export class FeaturesModule implements NestModule, OnApplicationShutdown {
  constructor(@Inject(FEATURES) private readonly provider: FeatureProvider) {}

  configure(consumer: MiddlewareConsumer): void {
    // A real app takes the id from its session, and not from the URL.
    const constraints = (request: Request) => ({ user: { id: request.query.user } });
    consumer.apply(featureContext(this.provider, { constraints })).forRoutes("{*path}");
  }

  async onApplicationShutdown(): Promise<void> {
    await this.provider.close();
  }
}
