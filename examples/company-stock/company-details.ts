import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect, type FilePath, List, type Long, type ReadOnlyList, UsefulError } from "useful-automation";
import { Company } from "./company.js";
import { queryOf } from "./criteria.js";
import { companiesIn, type StockRow, stocksIn } from "./database.js";
import { CompanyStockError } from "./errors.js";
import { type Field, FIELDS } from "./fields.js";

/** How `GetCompanyList` hands the list over. */
export enum DataPassFormat {
  /** As objects, with a call for each property that is read. */
  Properties = 1,
  /** As one array of records. */
  Array = 2,
  /** As the name of a JSON file with those records. It lasts as long as the list does. */
  File = 3,
}

/** A company and its stock, by value. */
export interface CompanyRecord {
  ID: Long;
  Description: string;
  InceptionDate: Date;
  Category: string;
  Stocks: { ID: Long; DateOfChange: Date; Description: string; NoOfUnits: Long; Price: number }[];
}

/** The only way in: it finds companies by a report's criteria. */
export class CompanyDetails {
  /** The database. It is made and seeded on first use. */
  DatabaseFile: FilePath = join(__dirname, "company-stock.db");

  readonly #companies = new List<Company>();
  #query = queryOf("");
  #format: Long = DataPassFormat.Properties;
  #folder: string | undefined;

  /** What `BuildCompanyList` has found, by position or by ID as text. */
  get Companies(): ReadOnlyList<Company> {
    return this.#companies.ReadOnly;
  }

  /** The names that criteria can use. */
  get Fields(): ReadOnlyList<Field> {
    return FIELDS.ReadOnly;
  }

  /** One of the constants of `DataPassFormat`. */
  get DataPassFormat(): Long {
    return this.#format;
  }

  set DataPassFormat(format: Long) {
    if (!(format in DataPassFormat)) {
      throw new UsefulError(CompanyStockError.BadDataPassFormat, `DataPassFormat cannot be ${format}. Use 1, 2 or 3.`);
    }
    this.#format = format;
  }

  /**
   * Reads the criteria between `:StartCriteria:` and `:EndCriteria:`, and returns the query's condition.
   * @param Template A workbook, a Word document or rich text.
   */
  async BuildCompanyCriteria(Template: FilePath): Promise<string> {
    await using app = await connect();
    const report = await app.CreateObject("Useful.Report");
    await report.OpenOutputMedium(Template);
    this.#query = queryOf(await report.ExtractCriteria(":StartCriteria:", ":EndCriteria:"));
    return this.#query.where;
  }

  /** Finds the companies that meet the criteria, or all of them, and returns their number. */
  BuildCompanyList(): Long {
    const file = this.DatabaseFile;
    const rows = companiesIn(file, this.#query);
    const stocks = new Map(rows.map(({ id }) => [id, [] as StockRow[]]));
    for (const stock of stocksIn(file, this.#query)) stocks.get(stock.company_id)?.push(stock);
    this.RemoveCompanyList();
    for (const row of rows) this.#companies.Add(new Company(file, row, stocks.get(row.id) ?? []), String(row.id));
    return rows.length;
  }

  /** Returns the list, in the way that `DataPassFormat` says. */
  GetCompanyList(): ReadOnlyList<Company> | CompanyRecord[] | string {
    if (this.#format === DataPassFormat.Properties) return this.Companies;
    const records = [...this.#companies].map(({ ID, Description, InceptionDate, Category, Stocks }) => ({
      ...{ ID, Description, InceptionDate, Category },
      Stocks: [...Stocks].map((stock) => ({ ...stock })),
    }));
    if (this.#format === DataPassFormat.Array) return records;
    const path = join((this.#folder ??= mkdtempSync(join(tmpdir(), "company-stock-"))), "companies.json");
    writeFileSync(path, JSON.stringify(records));
    return path;
  }

  /** Empties the list, and deletes its file. */
  RemoveCompanyList(): void {
    this.#companies.Clear();
    if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
    this.#folder = undefined;
  }

  [Symbol.dispose](): void {
    this.RemoveCompanyList();
  }
}
