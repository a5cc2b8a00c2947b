const { loadProvider, OptifoldError } = require("optifold");
const { createProvider } = require("optifold/core");

test("reads a directory", async () => {
  const provider = await loadProvider("features");
  const selection = provider.select([], { constraints: { email: "ada@example.com" } });
  expect(selection.getOptions("shop")).toEqual({ discount: 20, greeting: "Hello, READER!" });
  expect(() => provider.getOptions("shop", ["unknown"])).toThrow(OptifoldError);
});

test("takes features and overrides that the test wrote", () => {
  const provider = createProvider({
    defaults: { cart: { limit: 1, tax: 0 } },
    features: { big: { options: { cart: { limit: 9 } } } },
  });
  expect(provider.getOptions("cart", ["big"], { overrides: { cart: { tax: 5 } } })).toStrictEqual({
    limit: 9,
    tax: 5,
  });
});

test("names a directory that is missing", async () => {
  await expect(loadProvider("nowhere")).rejects.toThrow(/nowhere/);
});
