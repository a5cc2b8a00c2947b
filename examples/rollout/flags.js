import { InMemoryProvider, OpenFeature } from "@openfeature/server-sdk";

// This stands in for your flag service. Put its own OpenFeature provider here.
const flagService = new InMemoryProvider(configuration(false));
await OpenFeature.setProviderAndWait(flagService);

export const flags = OpenFeature.getClient();

/** What an operator would do in the flag service's console. */
export function setKillSwitch(isOn) {
  flagService.putConfiguration(configuration(isOn));
}

function configuration(isOn) {
  const variants = { on: true, off: false };
  return { "kill-fast-checkout": { variants, defaultVariant: isOn ? "on" : "off", disabled: false } };
}
