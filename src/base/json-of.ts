const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]{0,200}$/;
const MOST_ITEMS = 8;

/** The same as `JSON.stringify`, which takes microseconds to set up: much of a call that passes a few plain values. */
export function jsonOf(value: unknown): string {
  if (!Array.isArray(value) || value.length > MOST_ITEMS) return plainJson(value) ?? JSON.stringify(value);
  let items = "";
  for (const item of value) {
    const json = plainJson(item);
    if (json === undefined) return JSON.stringify(value);
    items += items ? `,${json}` : json;
  }
  return `[${items}]`;
}

function plainJson(value: unknown): string | undefined {
  if (typeof value === "string") return NEEDS_NO_ESCAPE.test(value) ? `"${value}"` : undefined;
  if (typeof value === "number") return Number.isFinite(value) ? String(value) : undefined;
  return typeof value === "boolean" || value === null ? String(value) : undefined;
}
