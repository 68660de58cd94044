import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Application } from "../src/index.js";
import { expectSame, inTurns, timed, verdict } from "./compare.js";
import { connect, folder, Helper, memoryOf, node, ROOT } from "./setting.js";

const [TEMPLATE, OUTPUT] = [join(folder, "rows.xlsx"), join(folder, "filled.xlsx")];
const EXAMPLE = join(ROOT, "examples/company-stock");
const COMPANIES = 1000;

const lines = (count: number): Record<string, string | number | Date>[] =>
  Array.from({ length: count }, (_, at) => ({
    Item: `Item ${at + 1}`,
    Qty: at + 1,
    Price: 1.25,
    Day: new Date(2026, 2, 2),
  }));

export async function reports(): Promise<void> {
  await using app = await connect();
  await using python = Helper.python("report_rows.py");
  await python.ask("1");
  const whole = (count: number): Promise<number> => {
    const Lines = lines(count);
    return timed(async () => expectSame((await app.FillReport(TEMPLATE, OUTPUT, { Lines })).length, 0));
  };
  const filled = await inTurns(
    { quarter: () => whole(25_000), all: () => whole(100_000), openpyxl: () => python.ask("100000") },
    3,
    0,
  );
  expectSame(await python.ask("count"), 100_000);
  verdict("FillReport with 100,000 rows, against openpyxl writing them", 1, filled.all, filled.openpyxl);
  verdict("The same, against a quarter as many", 6, filled.all, filled.quarter);
  verdict("The server's most memory, against 1 GiB", 1, [memoryOf(await app.ProcessID, "VmHWM")], [1024], "MiB");

  await using other = await connect();
  const waits = [];
  for (let round = 0; round < 3; round++) waits.push(await longestWait(other, whole(100_000)));
  verdict("Another caller's longest wait meanwhile, against the whole report", undefined, waits, filled.all);

  const steps = await inTurns({ quarter: () => stepByStep(app, 2500), all: () => stepByStep(app, 10_000) }, 3, 0);
  expectSame(await python.ask("count"), 10_000);
  verdict("10,000 rows step by step, against a quarter as many", 6, steps.all, steps.quarter);
  await passFormats(app);
}

async function longestWait(app: Application, work: Promise<unknown>): Promise<number> {
  let [longest, isDone] = [0, false];
  void work.finally(() => (isDone = true));
  while (!isDone) longest = Math.max(longest, await timed(() => app.GetLoWord(1)));
  return longest;
}

function stepByStep(app: Application, count: number): Promise<number> {
  return timed(async () => {
    await using report = await app.CreateObject("Useful.Report");
    await report.OpenOutputMedium(TEMPLATE);
    for (const line of lines(count)) {
      await report.InsertCopyRow(":Item:");
      for (const [marker, value] of Object.entries(line)) await report.PopulateCell(marker, value);
    }
    await report.DeleteRow(":Item:");
    await report.SaveAs(OUTPUT);
  });
}

type Company = { Stocks: { NoOfUnits: number }[] };
type Remote = AsyncIterable<{ call(member: string): Promise<unknown> }>;

/** Each way reads every field of every company and of its one stock. */
async function passFormats(app: Application): Promise<void> {
  const database = join(folder, "company-stock.db");
  node(join(EXAMPLE, "run.mjs"), folder);
  const sql = `DELETE FROM stock; DELETE FROM company;
    WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${COMPANIES})
    INSERT INTO company SELECT i, 'Company ' || i, '2001-02-03', 'Food' FROM n;
    INSERT INTO stock SELECT id, id, '2001-02-03', 'Shares', 1, 2.5 FROM company`;
  const program =
    "const [, from, file, sql] = process.argv, db = new (require(from).Database)(file); db.exec(sql); db.close()";
  node("-e", program, join(EXAMPLE, "node_modules/node-sqlite3-wasm"), database, sql);
  const details = await app.CreateObject("CompanyStock.CompanyDetails");
  await details.call("DatabaseFile", [database]);
  await details.call("BuildCompanyList");

  const unitsIn = (all: unknown): number =>
    (all as Company[]).reduce((sum, { Stocks }) => sum + (Stocks[0]?.NoOfUnits ?? 0), 0);
  const way = (format: number, read: (list: unknown) => number | Promise<number>) => async (): Promise<number> => {
    await details.call("DataPassFormat", [format]);
    return timed(async () => expectSame(await read(await details.call("GetCompanyList")), COMPANIES));
  };
  const { properties, array, file } = await inTurns(
    {
      properties: way(1, (list) => unitsByProperties(list as Remote)),
      array: way(2, unitsIn),
      file: way(3, (path) => unitsIn(JSON.parse(readFileSync(path as string, "utf8")))),
    },
    5,
    1,
  );
  verdict(`${COMPANIES} companies by properties, against as one array`, undefined, properties, array);
  verdict("The same as a file, against as one array", undefined, file, array);
}

async function unitsByProperties(companies: Remote): Promise<number> {
  let units = 0;
  for await (const company of companies) {
    for (const name of ["ID", "Description", "InceptionDate", "Category"]) await company.call(name);
    for await (const stock of (await company.call("Stocks")) as Remote) {
      for (const name of ["ID", "DateOfChange", "Description", "Price"]) await stock.call(name);
      units += (await stock.call("NoOfUnits")) as number;
    }
  }
  return units;
}
