export default {
  output: "standalone",
  // No module imports the feature files, so Next.js has to be told to ship them.
  outputFileTracingIncludes: { "/**": ["./features/**/*"] },
};
