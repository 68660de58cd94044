import { Database } from "node-sqlite3-wasm";
import type { Query } from "./criteria.js";

export interface CompanyRow {
  id: number;
  description: string;
  inception_date: string;
  category: string;
}

export interface StockRow {
  id: number;
  company_id: number;
  date_of_change: string;
  description: string;
  no_of_units: number;
  price: number;
}

// The companies are made up.
const SEED = `
  CREATE TABLE company (
    id INTEGER PRIMARY KEY, description TEXT NOT NULL COLLATE NOCASE, inception_date TEXT NOT NULL,
    category TEXT NOT NULL COLLATE NOCASE);
  CREATE TABLE stock (
    id INTEGER PRIMARY KEY, company_id INTEGER NOT NULL REFERENCES company, date_of_change TEXT NOT NULL,
    description TEXT NOT NULL, no_of_units INTEGER NOT NULL, price REAL NOT NULL);
  CREATE INDEX stock_of_company ON stock (company_id);
  INSERT INTO company VALUES
    (1, 'Example Mills', '1962-04-09', 'Food'), (2, 'Sample & Daughters', '1994-10-17', 'Food'),
    (3, 'Specimen Steel', '1988-01-25', 'Industry'), (4, 'Placeholder Dairy', '2007-06-04', 'Food'),
    (5, 'Dummy Freight', '2011-11-30', 'Transport');
  INSERT INTO stock VALUES
    (1, 1, '2024-02-12', 'Ordinary shares', 5000, 3.1), (2, 2, '2024-03-04', 'Ordinary shares', 1200, 12.5),
    (3, 2, '2025-01-20', 'Preference shares', 300, 20), (4, 2, '2025-09-15', 'Rights issue', 450, 11.2),
    (5, 3, '2024-07-01', 'Ordinary shares', 8000, 1.85), (6, 4, '2024-05-27', 'Ordinary shares', 2500, 4.4),
    (7, 4, '2025-11-03', 'Staff shares', 160, 4.75), (8, 5, '2025-06-16', 'Ordinary shares', 900, 7.3);
  PRAGMA user_version = 1;`;

/** Holds the file only for the one query. An empty database is seeded first, whole or not at all. */
function select<Row>(file: string, sql: string, values: Query["values"]): Row[] {
  const database = new Database(file);
  try {
    if (!database.get("SELECT 1 FROM sqlite_schema LIMIT 1")) database.exec(`BEGIN; ${SEED} COMMIT;`);
    return database.all(sql, values) as Row[];
  } finally {
    database.close();
  }
}

export function companiesIn(file: string, { where, values }: Query): CompanyRow[] {
  return select(file, `SELECT * FROM company WHERE ${where} ORDER BY id`, values);
}

/** Of all the companies that the query finds. */
export function stocksIn(file: string, { where, values }: Query): StockRow[] {
  const sql = `SELECT * FROM stock WHERE company_id IN (SELECT id FROM company WHERE ${where}) ORDER BY id`;
  return select(file, sql, values);
}
