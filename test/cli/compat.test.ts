import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { user } from "../support/command.js";
import { ROOT, writeFiles } from "../support/folders.js";

const BREAK = "1 change breaks callers of Shop:\n  The method Till.Open was removed or renamed.\n";
const till = (...methods) => `export class Till {\n${methods.map((name) => `  ${name}(): void {}\n`).join("")}}\n`;

async function author() {
  const someone = user();
  writeFiles(someone.folder, { "Shop/index.ts": till("Open") });
  await someone.useful("register", "Shop");
  return someone;
}

test("a registered name, a saved library and a source are compared", async () => {
  const { useful, folder } = await author();
  const saved = (await useful("describe", "Shop", "--json")).out;
  writeFiles(folder, { "old.json": saved, "more.ts": till("Open", "Close"), "Shop/index.ts": till("Close") });
  const fine = { status: 0, out: "Nothing would break a caller of Shop.\n", err: "" };
  expect(await useful("compat", "old.json", "shop")).toEqual(fine);
  expect(await useful("compat", "Shop", "more.ts", "--name", "Shop")).toEqual(fine);
  expect(await useful("compat", "Shop", "./Shop")).toEqual({ status: 1, out: BREAK, err: "" });
  expect(JSON.parse((await useful("compat", "old.json", "./Shop", "--json")).out)).toEqual({
    compatible: false,
    changes: ["The method Till.Open was removed or renamed."],
  });
});

test("register warns of a break, and registers all the same", async () => {
  const { useful, folder } = await author();
  writeFileSync(join(folder, "Shop/index.ts"), till("Close"));
  const out = "Registered Shop: Shop.Till\n";
  expect(await useful("register", "Shop")).toEqual({ status: 0, out, err: `useful: warning: ${BREAK}` });
  expect(await useful("register", "Shop")).toEqual({ status: 0, out, err: "" });
});

test("Useful keeps to its snapshot", async () => {
  expect(await user().useful("compat", join(ROOT, "api-snapshot.json"), "Useful")).toMatchObject({ status: 0 });
});

test.each([
  ["Shup", "is no registered component, file or folder"],
  ["gone.json", "does not exist"],
  ["cut.json", "it is damaged"],
  ["bad.ts", "bad.ts:1"],
])("%s cannot be read, which is not the status of a break", async (name, cause) => {
  const { useful, folder } = user();
  writeFiles(folder, { "cut.json": '{"format": 1, "na', "bad.ts": "export class {" });
  expect(await useful("compat", "Useful", name)).toEqual({ status: 2, out: "", err: expect.stringContaining(cause) });
});
