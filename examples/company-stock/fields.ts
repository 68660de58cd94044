import { List } from "useful-automation";

/**
 * A name that a report's criteria can use, and its column in the database.
 * @instancing PublicNotCreatable
 */
export class Field {
  constructor(
    readonly Name: string,
    readonly Column: string,
    readonly Kind: "number" | "text" | "date",
  ) {}
}

export const FIELDS = new List<Field>();

for (const field of [
  new Field("ID", "id", "number"),
  new Field("Description", "description", "text"),
  new Field("InceptionDate", "inception_date", "date"),
  new Field("Category", "category", "text"),
]) {
  FIELDS.Add(field, field.Name);
}
