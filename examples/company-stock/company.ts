import { List, type Long, type ReadOnlyList } from "useful-automation";
import { type CompanyRow, type StockRow, stocksIn } from "./database.js";

/** The start of that day on this machine's clock. */
const dayOf = (text: string): Date => new Date(`${text}T00:00:00`);

/**
 * A change in a company's stock.
 * @instancing PublicNotCreatable
 */
export class Stock {
  readonly ID: Long;
  readonly DateOfChange: Date;
  readonly Description: string;
  readonly NoOfUnits: Long;
  /** Of one unit. */
  readonly Price: number;

  constructor(row: StockRow) {
    this.ID = row.id;
    this.DateOfChange = dayOf(row.date_of_change);
    this.Description = row.description;
    this.NoOfUnits = row.no_of_units;
    this.Price = row.price;
  }
}

/**
 * A company that the criteria have found.
 * @instancing PublicNotCreatable
 */
export class Company {
  readonly ID: Long;
  readonly Description: string;
  readonly InceptionDate: Date;
  readonly Category: string;
  readonly #file: string;
  readonly #stocks = new List<Stock>();

  constructor(file: string, row: CompanyRow, stocks: StockRow[]) {
    this.#file = file;
    this.ID = row.id;
    this.Description = row.description;
    this.InceptionDate = dayOf(row.inception_date);
    this.Category = row.category;
    this.#hold(stocks);
  }

  /** Its stock, as it was last read. */
  get Stocks(): ReadOnlyList<Stock> {
    return this.#stocks.ReadOnly;
  }

  /** Reads its stock from the database again, and returns it. */
  GetStockList(): ReadOnlyList<Stock> {
    this.#hold(stocksIn(this.#file, { where: "id = ?", values: [this.ID] }));
    return this.Stocks;
  }

  #hold(rows: StockRow[]): void {
    this.#stocks.Clear();
    for (const row of rows) this.#stocks.Add(new Stock(row), String(row.id));
  }
}
