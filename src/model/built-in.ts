/** A module of Node.js, on a platform that has it. Unlike an import, this is invisible to bundlers. */
export function builtIn<Module>(name: string): Module | undefined {
  const host = globalThis.process;
  try {
    // Next.js's edge runtime has no versions, and a getBuiltinModule that complains and throws.
    return host?.versions?.node ? (host.getBuiltinModule(name) as Module | undefined) : undefined;
  } catch {
    return undefined;
  }
}
