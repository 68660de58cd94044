// Makes the same report as a workbook, a Word document and rich text: node examples/company-stock/run.mjs [FOLDER]
import { execFileSync, execSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
// In a project of your own, this is "useful-automation".
import useful from "../../dist/index.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const folder = resolve(process.argv[2] ?? join(here, "out"));
mkdirSync(folder, { recursive: true });
if (!existsSync(join(here, "node_modules"))) execSync("npm ci --silent", { cwd: here, stdio: "inherit" });
execFileSync(process.execPath, [join(here, "../../dist/useful.js"), "register", here], { stdio: "inherit" });

const app = await useful.connect();
const { DataPassFormat } = await app.component("CompanyStock");
const details = await app.CreateObject("CompanyStock.CompanyDetails");
await details.set("DatabaseFile", join(folder, "company-stock.db"));
await details.set("DataPassFormat", DataPassFormat.Array);

for (const name of ["stock.xlsx", "stock.docx", "stock.rtf"]) {
  const template = join(here, "templates", name);
  const condition = await details.BuildCompanyCriteria(template);
  const count = await details.BuildCompanyList();
  const companies = await details.GetCompanyList();
  await details.RemoveCompanyList();

  // A workbook formats its own numbers, and has formulas for the values and the total.
  const isWorkbook = name.endsWith(".xlsx");
  const shown = (amount) => (isWorkbook ? amount : amount.toLocaleString("en", { minimumFractionDigits: 2 }));
  const report = await app.CreateObject("Useful.Report");
  await report.OpenOutputMedium(template);
  const criteria = await report.ExtractCriteria(":StartCriteria:", ":EndCriteria:");
  await report.PopulateCell(":Criteria:", criteria.replaceAll("\t", " ").replaceAll("\n", ", "));
  let total = 0;
  for (const company of companies) {
    for (const stock of company.Stocks) {
      await report.InsertCopyRow(":Company:");
      await report.PopulateCell(":Company:", company.Description);
      await report.PopulateCell(":DateOfChange:", stock.DateOfChange);
      await report.PopulateCell(":Stock:", stock.Description);
      await report.PopulateCell(":NoOfUnits:", stock.NoOfUnits);
      await report.PopulateCell(":Price:", shown(stock.Price));
      if (!isWorkbook) await report.PopulateCell(":Value:", shown(stock.NoOfUnits * stock.Price));
      total += stock.NoOfUnits * stock.Price;
    }
  }
  await report.DeleteRow(":Company:");
  if (!isWorkbook) await report.PopulateCell(":Total:", shown(total));
  await report.SaveAs(join(folder, name));
  await report.release();
  console.log(`${join(folder, name)}: ${count} companies where ${condition}`);
}
await app.close();
