import { heapMb } from "./measure.js";

// Is loaded into a command's process. As that ends, it prints the most memory that was in use to stderr.

let most = 0;
setInterval(() => {
  most = Math.max(most, heapMb());
}, 100).unref();
process.on("exit", () => {
  process.stderr.write(JSON.stringify({ heapMb: most, residentMb: process.resourceUsage().maxRSS / 1000 }));
});
