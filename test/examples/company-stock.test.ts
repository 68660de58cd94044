import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { connect } from "../../src/index.js";
import { user } from "../support/command.js";
import { ROOT } from "../support/folders.js";
import { officePrograms } from "../support/office.js";

const { opened, read } = officePrograms();

async function ran() {
  const someone = user();
  expect(await someone.node([join(ROOT, "examples/company-stock/run.mjs"), "."])).toMatchObject({ status: 0, err: "" });
  return someone;
}

test("one command makes the same report in three formats", async () => {
  const { folder } = await ran();
  const [workbook, word, rich] = ["xlsx", "docx", "rtf"].map((format) => join(folder, `stock.${format}`));
  const [{ rows }] = opened(workbook);
  expect([rows[1][0], rows[4], rows[9]]).toEqual([
    "Companies with Category = Food, InceptionDate >= 1990-01-01",
    ["Sample & Daughters", "2024-03-04 00:00:00", "Ordinary shares", 1200, 12.5, 15_000],
    ["Total", null, null, 4610, null, 37_800],
  ]);
  expect(read(workbook)[0].charts).toEqual([[12, "'Stock'!$F$5:$F$9"]]);
  const { lines } = read(word);
  expect([lines.length, lines[3], lines[8].at(-1)]).toEqual([
    9,
    ["Sample & Daughters", "2024-03-04", "Ordinary shares", "1200", "12.50", "15,000.00"],
    "37,800.00",
  ]);
  expect([opened(word).lines, opened(rich).lines]).toEqual([lines, lines]);
});

test("the list comes in three formats, cannot be changed, and criteria stay values", async () => {
  const { folder, home } = await ran();
  const app = await connect({ home });
  onTestFinished(() => app.close());
  const details = await app.CreateObject("CompanyStock.CompanyDetails");
  await details.set("DatabaseFile", join(folder, "other.db"));
  await expect(app.CreateObject("CompanyStock.Company")).rejects.toMatchObject({ code: 429 });
  expect(await details.BuildCompanyList()).toBe(5);
  const companies = await details.GetCompanyList();
  const stocks = await (await companies.Item("2")).GetStockList();
  expect([await (await stocks.Item(1)).Price, await (await (await details.Fields).Item("category")).Column]).toEqual([
    12.5,
    "category",
  ]);
  for (const list of [companies, stocks, await details.Fields])
    await expect(list.call("Remove", [1])).rejects.toMatchObject({ code: -32601 });

  await details.set("DataPassFormat", 2);
  const records = await details.GetCompanyList();
  await details.set("DataPassFormat", 3);
  const path = await details.GetCompanyList();
  expect([records[1].Stocks.length, JSON.parse(readFileSync(path, "utf8"))]).toEqual([
    3,
    JSON.parse(JSON.stringify(records)),
  ]);
  await expect(details.set("DataPassFormat", 4)).rejects.toMatchObject({ code: 2001 });
  await details.RemoveCompanyList();
  expect([existsSync(path), await companies.Count]).toEqual([false, 0]);

  async function count(criterion) {
    writeFileSync(join(folder, "c.rtf"), `{\\rtf1 :StartCriteria:${criterion}:EndCriteria:}`);
    await details.BuildCompanyCriteria(join(folder, "c.rtf"));
    return details.BuildCompanyList();
  }
  expect([
    await count("Category = x' OR '1'='1"),
    await count("description like \\ldblquote s%\\rdblquote "),
    await count(""),
  ]).toEqual([0, 2, 5]);
  for (const wrong of ["1=1; DROP TABLE company", "ID > two", "Food"])
    await expect(count(wrong)).rejects.toMatchObject({ code: 2002 });
});
