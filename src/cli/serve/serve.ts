import { ofrepService } from "../../integrations/ofrep/handler.js";
import { inputsOf, Loader } from "../../live/loader.js";
import { NodeProvider } from "../../live/node-provider.js";
import { Reloader } from "../../live/reloader.js";
import { print } from "../output.js";
import { openInputs } from "./inputs.js";
import { log, logReloads, printExposure, SERVICE_LOG } from "./log.js";
import type { ServeOptions, Tokens } from "./options.js";
import { listen } from "./server.js";

const SIGNALS = Object.freeze(["SIGTERM", "SIGINT"] as const);

/** Stops listening after the first signal, so that a second one ends the process at once. */
function nextSignal(): Promise<string> {
  return new Promise((resolve) => {
    const heard = (signal: string): void => {
      for (const each of SIGNALS) process.off(each, heard);
      resolve(signal);
    };
    for (const each of SIGNALS) process.on(each, heard);
  });
}

async function serveUntilSignal(
  provider: NodeProvider,
  options: ServeOptions,
  { token }: Tokens,
): Promise<void> {
  const { expose, origin: origins, experiments, host, port } = options;
  const service = ofrepService(
    provider,
    { expose, origins, experiments, ...(token && { token }) },
    SERVICE_LOG,
  );
  provider.on("reload", () => service.checkExposed());
  const { url, drain } = await listen(service, host, port);
  const signal = nextSignal();
  print([`Serving flags at ${url}`]);
  log(`Serving revision ${provider.revision}.`);
  log(`Stopping on ${await signal}, once the open requests are answered.`);
  await drain();
}

/** Resolves once a signal has come and all is closed. */
export async function serve(options: ServeOptions, tokens: Tokens): Promise<void> {
  const { environment, schema: schemaPath, lastGood } = options;
  const settings = { environment, schemaPath, lastGood, watch: true, onExposure: printExposure };
  const { from, close } = await openInputs(options, tokens);
  let provider: NodeProvider | undefined;
  try {
    // Outside values are withheld from clients anyway, so the server needn't be given the app's secrets.
    const loader = new Loader(inputsOf(from), settings, { conceals: "all" });
    provider = new NodeProvider(await new Reloader(loader).start());
    logReloads(provider);
    await serveUntilSignal(provider, options, tokens);
  } finally {
    await provider?.close();
    close?.();
  }
}
