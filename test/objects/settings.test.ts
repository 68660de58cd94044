import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sessionOn } from "../support/components.js";
import { ROOT } from "../support/folders.js";
import { hostedBuiltIns } from "../support/libraries.js";
import { serve } from "../support/server.js";

async function settings(options = {}) {
  const server = await serve(await hostedBuiltIns(), options);
  const files = () => readdirSync(join(server.folder, "settings")).map((name) => join(server.folder, "settings", name));
  return { ...server, files };
}

test("names ignore case, and what is missing gives the default, nothing, or error 5", async () => {
  const { call } = await settings();
  expect([await call("GetSetting", ["a", "s", "k", "none "]), await call("GetAllSettings", ["a", "s"])]).toEqual([
    "none ",
    [],
  ]);
  await call("SaveSetting", ["Ledger", "Window", "Width", 800]);
  await call("SaveSetting", ["LEDGER", "window", "WIDTH", "007"]);
  await call("SaveSetting", ["Ledger", "Window", "__proto__", true]);
  await call("SaveSetting", ["Ledger", "Other", "Empty", ""]);
  expect(await call("GetAllSettings", ["ledger", "WINDOW"])).toEqual([
    ["Width", "007"],
    ["__proto__", "True"],
  ]);
  await call("DeleteSetting", ["Ledger", "Window", "width"]);
  expect(await call("GetAllSettings", ["Ledger", "Window"])).toHaveLength(1);
  for (const args of [["Window", "Width"], ["Window", ""], ["None"]]) {
    await expect(call("DeleteSetting", ["Ledger", ...args])).rejects.toMatchObject({ code: 5 });
  }
  await call("DeleteSetting", ["Ledger", "Window"]);
  expect([
    await call("GetAllSettings", ["Ledger", "Window"]),
    await call("GetSetting", ["Ledger", "Other", "Empty", "x"]),
  ]).toEqual([[], ""]);
  await expect(call("SaveSetting", ["", "s", "k", "v"])).rejects.toMatchObject({
    message: "AppName is empty. Pass a name.",
  });
});

test("any text reads back whole under any names, and no name is a path", async () => {
  const { call, folder, files } = await settings();
  const text = fc.string({
    unit: fc.constantFrom(...'ab/\\.:\0\r\n\t "=[%é😀', "\ud800", "..", "_DELETE_"),
    minLength: 1,
  });
  const names = new Set();
  const property = fc.asyncProperty(text, text, text, text, async (name, section, key, value) => {
    names.add(name.toLowerCase());
    await call("SaveSetting", [name, section, key, value]);
    expect(await call("GetSetting", [name, section, key])).toBe(value);
  });
  const examples = [
    ["../../x", "s", "k", " a\r\nb "],
    ["x".repeat(5000), "s", "k", "v"],
  ];
  await fc.assert(property, { seed: 6, numRuns: 40, examples });
  expect([files().length, readdirSync(folder)]).toEqual([names.size, ["settings"]]);
});

test("20 clients of two servers that save at once lose nothing", async () => {
  const one = await settings();
  const servers = [one, await settings({ home: one.folder })];
  const clients = Array.from({ length: 20 }, async (_, client) => {
    const { call } = await sessionOn(servers[client % 2]);
    for (let key = 0; key < 10; key++) await call("SaveSetting", ["App", "s", `${client}.${key}`, key]);
  });
  await Promise.all(clients);
  expect([(await one.call("GetAllSettings", ["App", "s"])).length, one.files().length]).toEqual([200, 1]);
});

test("InDesign has settings of its own, for its own session", async () => {
  const server = await settings();
  const { call } = await sessionOn(server);
  await call("SaveSetting", ["App", "s", "k", "live"]);
  await call("App.InDesign", [true]);
  expect(await call("GetSetting", ["App", "s", "k"])).toBe("");
  await call("SaveSetting", ["App", "s", "k", "test"]);
  expect([await call("GetSetting", ["App", "s", "k"]), await server.call("GetSetting", ["App", "s", "k"])]).toEqual([
    "test",
    "live",
  ]);
});

test.each([
  ["", "it is empty"],
  ['{"format": 1, "sections": {"s": {"k": "v', "it is not whole JSON"],
  ['{"format": 1, "sections": {"s": {"k": "\xe9"}}}', "it is not whole UTF-8"],
  ["null", "it has no format"],
  ['{"format": 1}', "sections must be in braces"],
  ['{"format": 1, "sections": {"s": {"k": 1}}}', 'the value of "k" is not in quotes'],
  ['{"format": 1, "sections": {"s": {}, "S": {}}}', '"S" stands twice'],
  ['{"format": 2}', "Upgrade Useful"],
])("a damaged file is reported and kept: %s", async (content, cause) => {
  const { call, files } = await settings();
  await call("SaveSetting", ["App", "s", "k", "v"]);
  const [path] = files();
  writeFileSync(path, content, "latin1");
  for (const [member, ...rest] of [
    ["GetSetting", "k"],
    ["GetAllSettings"],
    ["SaveSetting", "k", "v"],
    ["DeleteSetting"],
  ]) {
    const error = await call(member, ["App", "s", ...rest]).catch((thrown) => thrown);
    expect([error.code, error.message.includes(path), error.message]).toEqual([
      321,
      true,
      expect.stringContaining(cause),
    ]);
  }
  expect([readFileSync(path, "latin1"), files()]).toEqual([content, [path]]);
});

test("a file of format 1 opens, and keeps what this version does not know", async () => {
  const { call, folder, files } = await settings();
  cpSync(join(ROOT, "test/fixtures/stored/settings"), join(folder, "settings"), { recursive: true });
  expect(await call("GetSetting", ["Ledger Ü", "Window", "Note"])).toBe("two\nlines");
  const [path] = files();
  writeFileSync(path, `\ufeff${readFileSync(path, "utf8").replace("{", '{"note": "mine",')}`, "utf16le");
  await call("SaveSetting", ["Ledger Ü", "Window", "Width", 1]);
  expect(JSON.parse(readFileSync(path, "utf8"))).toEqual({
    format: 1,
    application: "Ledger Ü",
    note: "mine",
    sections: { Window: { Note: "two\nlines", Width: "1" } },
  });
});
