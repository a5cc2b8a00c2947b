import { Controller, Get, Inject } from "@nestjs/common";
import { CheckoutService } from "./checkout.service";

@Controller("checkout")
export class CheckoutController {
  constructor(@Inject(CheckoutService) private readonly checkout: CheckoutService) {}

  @Get()
  show(): { steps: readonly string[] } {
    return { steps: this.checkout.steps() };
  }
}
