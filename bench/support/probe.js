import { heapMb } from "./measure.js";

// Is loaded into a server's process, to tell the parent what the server has used.

process.on("message", (wanted) => {
  const { user, system } = process.cpuUsage();
  process.send(wanted === "heapMb" ? heapMb() : (user + system) / 1000);
});
process.on("disconnect", () => process.exit());
