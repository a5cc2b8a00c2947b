import { type Json, loadProvider } from "optifold";
import { createProvider } from "optifold/core";
import { typeOf } from "./exactly.js";
import type { FeatureName, Features } from "./features.js";

const provider = (await loadProvider("features")).typed<Features>();
const selection = provider.select(["A"]);
const config = provider.getOptions("myConfig", ["A", "feature_B/initial"]);

typeOf(config.greeting).is<string>();
typeOf(config.myArray).is<readonly number[]>();
typeOf(config.myObject.three).is<number | undefined>();
typeOf(selection.getOptions("assistant").prompt).is<string>();
typeOf(provider.getAllOptions([]).checkout.retries).is<number>();
typeOf(provider.run(["B"], () => provider.current().getOptions("checkout").timeoutMs)).is<number>();
typeOf(provider.run(selection, async () => 1)).is<Promise<number>>();
typeOf(createProvider({}).typed<Features>().getOptions("myConfig", [])).is<typeof config>();

// @ts-expect-error A wrong key.
provider.getOptions("myConfg", []);
// @ts-expect-error A wrong key.
selection.getOptions("myConfg");
// @ts-expect-error A wrong key.
provider.getAllOptions([]).myConfg;
// @ts-expect-error A wrong property.
config.greting;
// @ts-expect-error A wrong feature.
provider.getOptions("myConfig", ["A", "C"]);
// @ts-expect-error A wrong feature.
provider.getOptions("myConfig", ["C"], { schema: {} });
// @ts-expect-error A wrong feature.
provider.getAllOptions(["C"]);
// @ts-expect-error A wrong feature.
provider.select([Math.random() < 0.5 ? "A" : "C"]);
// @ts-expect-error A wrong feature.
provider.run(["C"], () => {});
// @ts-expect-error A wrong feature.
selection.isEnabled("C");
// @ts-expect-error A wrong key.
provider.getOptions(Math.random() < 0.5 ? "myConfig" : "myConfg", []);
// @ts-expect-error The list is required.
provider.getOptions("myConfig");
// @ts-expect-error A misspelt option.
provider.getOptions("myConfig", [], { override: {} });

// @ts-expect-error Results are readonly.
config.greeting = "";
// @ts-expect-error Results are deeply readonly.
config.myObject.one = 2;
// @ts-expect-error Results are deeply readonly.
config.myArray.push(3);

// Names match in any letter case, and those that arrive at run time can be anything.
declare const text: string;
declare const texts: string[];
declare const names: readonly FeatureName[];
provider.select(["a", "CHECKOUT/Fast"]);
provider.select(names);
selection.isEnabled("a");
provider.select(["A", text, ...texts]);
provider.select([...texts, "A"]);
provider.select(text ? ["A"] : []);
provider.select([`tenants/${text}`]);
provider.run(texts, () => selection.isEnabled(text));
selection.isEnabled(`tenants/${text}`);
typeOf(provider.getOptions("myConfig", texts)).is<typeof config>();
typeOf(provider.getOptions(text, texts)).is<Json | undefined>();
// @ts-expect-error A literal beside them is still checked.
provider.select(["C", ...texts]);

export function configFor<Name extends FeatureName>(name: Name): typeof config {
  return provider.getOptions("myConfig", [name]);
}

export function read<Key extends keyof Features["options"]>(key: Key) {
  return provider.getOptions(key, []);
}
typeOf(read("myConfig")).is<typeof config>();
