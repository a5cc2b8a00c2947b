import { featuresFor } from "../lib/features.js";
import { Checkout } from "./checkout.jsx";

export default async function Page({ searchParams }) {
  const features = featuresFor((await searchParams).user);
  return (
    <main>
      <h1>{features.getOptions("title")}</h1>
      {/* Props are sent to the browser, so hand over only what the component needs. */}
      <Checkout steps={features.getOptions("checkout").steps} />
    </main>
  );
}
