import { UsefulError } from "useful-automation";
import { CompanyStockError } from "./errors.js";
import { type Field, FIELDS } from "./fields.js";

/** The user's values are never part of the SQL. */
export interface Query {
  where: string;
  values: (string | number)[];
}

const LINE = /^(?:and\s+)?([\w ]+?)\s*(<=|>=|<>|=|<|>|\slike\s)\s*(.+)$/is;
const FORMS = { number: /^-?\d+(\.\d+)?$/, date: /^\d{4}-\d\d-\d\d$/, text: /^/ };

/** Each line is a condition, such as `Category = Food`. A company must meet them all. */
export function queryOf(criteria: string): Query {
  const conditions = criteria.split("\n").filter(Boolean).map(conditionOf);
  return {
    where: conditions.map(({ field, comparison }) => `${field.Column} ${comparison} ?`).join(" AND ") || "TRUE",
    values: conditions.map(({ value }) => value),
  };
}

function conditionOf(line: string): { field: Field; comparison: string; value: string | number } {
  const refuse = (cause: string): UsefulError =>
    new UsefulError(CompanyStockError.BadCriteria, `Cannot use the criterion ${JSON.stringify(line)}: ${cause}.`);
  const [, words = "", comparison = "", written = ""] = LINE.exec(line) ?? [];
  const name = words.replaceAll(" ", "");
  if (!name) throw refuse("write a field, one of = <> < <= > >= like, and a value");
  if (!FIELDS.Exists(name)) throw refuse(`the fields are ${[...FIELDS].map(({ Name }) => Name).join(", ")}`);
  const field = FIELDS.Item(name);
  // Word turns quotes into curly ones.
  const value = written.replace(/^["'“‘](.*)["'”’]$/s, "$1");
  if (!FORMS[field.Kind].test(value))
    throw refuse(field.Kind === "date" ? "write the date as 2001-02-03" : "write a number");
  return { field, comparison: comparison.trim().toUpperCase(), value: field.Kind === "number" ? Number(value) : value };
}
