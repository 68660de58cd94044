import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { user } from "../support/command.js";
import { sessionOn } from "../support/components.js";
import { ROOT, writeFiles } from "../support/folders.js";
import { wireTo } from "../support/server.js";

const TSC = join(ROOT, "node_modules/typescript/bin/tsc");

async function started(...flags) {
  const someone = user();
  expect(await someone.useful("new", "Shop", ...flags)).toMatchObject({ status: 0, err: "" });
  expect(await someone.useful("register", "Shop")).toMatchObject({ status: 0, err: "" });
  await someone.useful("start");
  return sessionOn(wireTo(someone.serverFile()));
}

test("a new project can be registered and called at once", async () => {
  const { create, use } = await started();
  const basket = await create("Shop.Basket");
  const line = await use(basket, "Add", "tea", 2);
  await use(line, "Amount", 5);
  expect(await use(basket, "Total")).toBe(5);
  await expect(use(line, "Amount", -1)).rejects.toMatchObject({ code: 2001, data: { name: "BadAmount" } });
});

test("a new collection class is paged and filtered", async () => {
  const { create, use } = await started("--template", "collection");
  const contacts = await create("Shop.Contacts");
  await use(contacts, "Add", "Ada", "London");
  const { $object } = await use(contacts, "Add", "Blaise", "Paris");
  expect(await use(contacts, "Items", 2, 5)).toMatchObject([{ $object }]);
  expect(await use(await use(contacts, "CreateIterator", { City: "Paris" }), "Current")).toMatchObject({ $object });
});

test.each(["project", "collection"])("the %s's tests pass, and the compiler finds its types", async (template) => {
  const { useful, node, folder } = user();
  await useful("new", "Shop", "--template", template, "--out", "my shop");
  // As after a clone.
  rmSync(join(folder, "my shop/tsconfig.useful.json"));
  expect(await useful("register", "my shop")).toMatchObject({ status: 0, err: "" });
  expect(await useful("test", "my shop")).toMatchObject({ status: 0, out: expect.stringContaining("pass 3") });
  expect(await node([TSC, "-p", "my shop"])).toEqual({ status: 0, out: "", err: "" });
});

test("a failed test gives status 1 and its own line, and so does a folder with no test", async () => {
  const { useful, folder } = user();
  writeFiles(folder, {
    "a/deep/sum.test.ts":
      'import { test } from "node:test";\n\ntest("sum", (): void => {\n  throw new Error("no");\n});\n',
    "b/node_modules/other/its.test.ts": "",
  });
  const place = `${join(folder, "a/deep/sum.test.ts")}:4`;
  expect(await useful("test", "a")).toMatchObject({ status: 1, out: expect.stringContaining(place) });
  expect(await useful("test", "b")).toMatchObject({ status: 1, err: expect.stringContaining("has no test") });
});

test("no file of the user's is replaced", async () => {
  const { useful, folder } = user();
  writeFiles(folder, { "Shop/package.json": "mine", Taken: "a file" });
  expect(await useful("new", "Shop")).toMatchObject({ status: 1, err: expect.stringContaining("is there already") });
  expect(readdirSync(join(folder, "Shop"))).toEqual(["package.json"]);
  expect(await useful("new", "Taken")).toMatchObject({ status: 1, err: expect.stringContaining("is a file") });

  await useful("new", "Other");
  writeFileSync(join(folder, "Other/tsconfig.useful.json"), "{}");
  await useful("test", "Other");
  expect(readFileSync(join(folder, "Other/tsconfig.useful.json"), "utf8")).toBe("{}");
});

test.each([
  [["my-shop"], "starts with a letter"],
  [["Useful"], "it is reserved"],
  [["a/Shop"], "--out DIR"],
  [["Shop", "--template", "list"], "Name project or collection"],
])("new %j is wrong usage, and writes nothing", async (args, cause) => {
  const { useful, folder } = user();
  expect(await useful("new", ...args)).toMatchObject({ status: 2, err: expect.stringContaining(cause) });
  expect(existsSync(join(folder, args[0]))).toBe(false);
});
