import { Module } from "@nestjs/common";
import { NestFactory } from "@nestjs/core";
import { CheckoutController } from "./checkout.controller";
import { CheckoutService } from "./checkout.service";
import { FeaturesModule } from "./features.module";

@Module({ imports: [FeaturesModule], controllers: [CheckoutController], providers: [CheckoutService] })
class AppModule {}

async function main(): Promise<void> {
  const app = await NestFactory.create(AppModule);
  await app.enableShutdownHooks().listen(process.env.PORT ?? 3000, "127.0.0.1");
}

void main();
