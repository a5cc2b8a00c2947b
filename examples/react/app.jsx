import { OFREPWebProvider } from "@openfeature/ofrep-web-provider";
import { OpenFeature, OpenFeatureProvider, useFlag } from "@openfeature/react-sdk";
import { createRoot } from "react-dom/client";

// The server's rules read these contexts.
const USERS = {
  "Ada, on the pro plan": { targetingKey: "ada", plan: "pro" },
  "Bo, on the free plan": { targetingKey: "bo", plan: "free" },
  "Cy, on the free plan and in the 25%": { targetingKey: "cy", plan: "free" },
};

function UserPicker() {
  return (
    <label>
      Signed in as{" "}
      <select onChange={(event) => OpenFeature.setContext(USERS[event.target.value])}>
        {Object.keys(USERS).map((name) => (
          <option key={name}>{name}</option>
        ))}
      </select>
    </label>
  );
}

function Checkout() {
  // The second argument is the value until the flags arrive, or if they never do.
  const { value: isExpress } = useFlag("checkout.express", false);
  const { value: steps } = useFlag("checkout.steps", []);
  return (
    <section className={isExpress ? "express" : undefined}>
      <h2>{isExpress ? "Express checkout" : "Standard checkout"}</h2>
      <ol>
        {steps.map((step) => (
          <li key={step}>{step}</li>
        ))}
      </ol>
    </section>
  );
}

const main = document.querySelector("main");
// By default, the provider starts from the last visit's flags, and so would briefly show a killed feature.
const provider = new OFREPWebProvider({ baseUrl: main.dataset.flagsUrl, cacheMode: "network-first" });
OpenFeature.setProvider(provider, Object.values(USERS)[0]);

createRoot(main).render(
  <OpenFeatureProvider>
    <h1>Book shop</h1>
    <UserPicker />
    <Checkout />
  </OpenFeatureProvider>,
);
