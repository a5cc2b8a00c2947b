import { writeSync } from "node:fs";
import { loadProvider } from "optifold";

const provider = await loadProvider(new URL("../../features", import.meta.url));
// process.stdout would load Node's streams, which the empty module doesn't pay for.
writeSync(1, provider.getOptions("myConfig", ["A", "B"]).greeting);
