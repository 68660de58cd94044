// Runs the examples of docs/services.md.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { manualExample, resultsOf } from "../support/basic.js";
import { calcUsers } from "../support/calc.js";
import { run, user } from "../support/command.js";
import { ROOT, writeFiles } from "../support/folders.js";
import { testPython } from "../support/python.js";

const page = readFileSync(join(ROOT, "docs/services.md"), "utf8");
const saved = Array.from(page.matchAll(/Save this as `(.*)`:\n\n```\w+\n([^]*?)^```/gm), ([, name, text]) => [
  name,
  text,
]);
const files = { ...Object.fromEntries(saved), "logo.png": readFileSync(join(ROOT, "docs/images/tip.png")) };

test("from Python", { timeout: 600_000 }, async (context) => {
  const python = testPython(context);
  const { folder, env, useful } = user();
  writeFiles(folder, files);
  await useful("start");
  const script = Array.from(page.matchAll(/^```python\n([^]*?)^```/gm), (match) => match[1]).join("");
  const out = Array.from(script.matchAll(/print\(.*\) {2}# (.*\n)/g), (match) => match[1]).join("");
  const options = { cwd: folder, env: { ...env, PYTHONUTF8: "1", PYTHONPATH: join(ROOT, "clients/python") } };
  expect(await run(python, ["-c", script], options)).toEqual({ status: 0, out, err: "" });
  expect(page).toContain((await useful("log")).out.replace(/^.{19}/, "$ useful log\n2026-03-02 09:15:04"));
});

describe("in Calc", () => {
  const calcUser = calcUsers();

  test("from LibreOffice Basic", async () => {
    const { run: runMacro, documents, useful } = calcUser();
    writeFiles(documents, files);
    await useful("start");
    const { code, promised } = manualExample("services.md", Infinity);
    expect([promised.length, resultsOf(await runMacro(code))]).toEqual([9, promised]);
    expect((await useful("log")).out).toContain("Ledger 2.00  Error 53 in Prices, line 12");
  });
});
