import { createProvider, type Json, loadProvider, loadProviderSync, type Settings } from "optifold";
import { createProvider as createCoreProvider } from "optifold/core";
import * as v from "valibot";
import { z } from "zod";
import { typeOf } from "./exactly.js";
import type { Features } from "./features.js";

class Pool {
  #open = 0;
  take(): number {
    return ++this.#open;
  }
}

const schemas = {
  checkout: z.object({ timeoutMs: z.number() }).transform(({ timeoutMs }) => ({ seconds: timeoutMs / 1000 })),
  db: v.object({ hosts: v.array(v.object({ name: v.string() })), range: v.tuple([v.number(), v.string()]) }),
  made: {
    parse: (_: unknown) => ({ pool: new Pool(), url: new URL("https://example.com"), since: new Date() }),
  },
  raw: { type: "object" },
  loose: z.object({ anything: z.unknown(), data: z.json(), id: z.string().brand<"Id">() }),
};

const provider = await loadProvider("features", { schemas });
const db = provider.getOptions("db", ["any name"]);

typeOf(provider.getOptions("checkout", [])).is<{ readonly seconds: number }>();
typeOf(provider.select([]).getAllOptions().checkout.seconds).is<number>();
typeOf(db.hosts).is<readonly { readonly name: string }[]>();
typeOf(db.range).is<readonly [number, string]>();
typeOf(provider.getOptions("made", [])).is<{
  readonly pool: Pool;
  readonly url: URL;
  readonly since: Date;
}>();
typeOf(provider.getOptions("raw", [])).is<Json>();
typeOf(provider.getOptions("loose", []).anything).is<unknown>();
typeOf(provider.getOptions("loose", []).id).is<z.output<typeof schemas.loose>["id"]>();
typeOf(loadProviderSync("features", { schemas }).getOptions("db", [])).is<typeof db>();
typeOf(createProvider({}, { schemas }).getOptions("db", [])).is<typeof db>();
typeOf(createCoreProvider({}, { schemas }).getOptions("db", [])).is<typeof db>();

// @ts-expect-error A wrong key.
provider.getOptions("bd", []);
// @ts-expect-error The schema's input is not its output.
provider.getOptions("checkout", []).timeoutMs;
// @ts-expect-error Results are deeply readonly.
for (const host of db.hosts) host.name = "";
// @ts-expect-error A misspelt setting.
await loadProvider("features", { schemas, validateAtStart: false });

// A schema in the call replaces the configured one, under any key.
const schema = z.array(z.string());
typeOf(provider.getOptions("db", [], { schema, constraints: {} })).is<readonly string[]>();
typeOf(provider.current().getOptions("other", { schema })).is<readonly string[]>();

// A key's schema wins over its generated type.
const both = provider.typed<Features>();
typeOf(both.getOptions("checkout", ["A"])).is<{ readonly seconds: number }>();
typeOf(both.getOptions("myConfig", ["A"]).greeting).is<string>();
typeOf(both.getOptions("db", [])).is<typeof db>();
// @ts-expect-error A wrong feature.
both.getOptions("db", ["C"]);

// onBeforeReload takes the schemas' types, wherever it stands, and spoils none.
const guarded = await loadProvider("features", {
  onBeforeReload: (next, previous) => {
    typeOf(next.getOptions("checkout", []).seconds).is<number>();
    typeOf(previous.typed<Features>().getOptions("myConfig", []).greeting).is<string>();
    // @ts-expect-error They are read-only providers.
    next.reload();
  },
  schemas: { checkout: schemas.checkout, port: { parse: (value: unknown) => Number(value) } },
});
typeOf(guarded.getOptions("checkout", []).seconds).is<number>();
typeOf(guarded.getOptions("port", [])).is<number>();

// Without types, any key gives JSON. Settings may come from variables that are unset.
const settings: Settings = { environment: process.env.NODE_ENV, onBeforeReload: (next) => next.revision };
const plain = (await loadProvider("features", settings)).getOptions("any", ["any"]);
typeOf(plain).is<Json | undefined>();
