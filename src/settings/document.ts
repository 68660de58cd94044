import { ErrorCode, quote, UsefulError } from "../base/errors.js";
import { isRecord } from "../base/is-record.js";
import { limits, MiB } from "../base/limits.js";
import { unicodeText } from "../base/unicode-text.js";
import { FileProblem } from "../files/file-errors.js";
import { foldName } from "../ini/syntax.js";

const FORMAT = 1;

/** By folded name, with the name as it was first written. */
type Named<T> = Map<string, [name: string, value: T]>;

/** One application's settings. docs/services.md describes the file. */
export class SettingsDocument {
  readonly #fields: Record<string, unknown>;
  readonly #sections: Named<Named<string>>;

  /** @param bytes Nothing for a missing file. */
  constructor(bytes: Buffer | undefined) {
    this.#fields = bytes ? fieldsOf(bytes) : { sections: {} };
    this.#sections = named(this.#fields.sections, "sections", (keys, section) =>
      named(keys, `section ${quote(section)}`, (value, key) => {
        if (typeof value !== "string") throw damaged(`the value of ${quote(key)} is not in quotes`);
        return value;
      }),
    );
  }

  get(section: string, key: string): string | undefined {
    return this.#keys(section)?.get(foldName(key))?.[1];
  }

  all(section: string): [string, string][] {
    return [...(this.#keys(section)?.values() ?? [])];
  }

  set(section: string, key: string, value: string): void {
    const keys = this.#keys(section) ?? (new Map() as Named<string>);
    if (!this.#keys(section)) this.#sections.set(foldName(section), [section, keys]);
    keys.set(foldName(key), [keys.get(foldName(key))?.[0] ?? key, value]);
  }

  delete(section: string, key: string | undefined): void {
    if (key === undefined ? this.#sections.delete(foldName(section)) : this.#keys(section)?.delete(foldName(key)))
      return;
    const what = key === undefined ? "section" : `setting ${quote(key)} in the section`;
    throw new UsefulError(ErrorCode.InvalidArgument, `There is no ${what} ${quote(section)} to delete.`);
  }

  bytes(application: string): Buffer {
    const sections = Array.from(this.#sections.values(), ([name, keys]) => [name, Object.fromEntries(keys.values())]);
    const all = { format: FORMAT, application, ...this.#fields, sections: Object.fromEntries(sections) as unknown };
    const bytes = Buffer.from(`${JSON.stringify(all, null, 2)}\n`);
    if (bytes.length <= limits.settingsBytes) return bytes;
    throw new FileProblem(ErrorCode.LimitExceeded, `it would pass the limit of ${limits.settingsBytes / MiB} MiB`);
  }

  #keys(section: string): Named<string> | undefined {
    return this.#sections.get(foldName(section))?.[1];
  }
}

function fieldsOf(bytes: Buffer): Record<string, unknown> {
  const text = unicodeText(bytes);
  if (!text) throw damaged(text === "" ? "it is empty" : "it is not whole UTF-8 text");
  let fields: { format?: unknown } | null;
  try {
    fields = JSON.parse(text) as typeof fields;
  } catch {
    throw damaged("it is not whole JSON");
  }
  if (fields?.format === FORMAT) return fields;
  if (typeof fields?.format !== "number") throw damaged("it has no format");
  const cause = `it has format ${fields.format}, and this version reads format ${FORMAT}. Upgrade Useful`;
  throw new FileProblem(ErrorCode.InvalidFileFormat, cause);
}

function named<T>(record: unknown, what: string, read: (value: unknown, name: string) => T): Named<T> {
  if (!isRecord(record)) throw damaged(`its ${what} must be in braces`);
  const found: Named<T> = new Map();
  for (const [name, value] of Object.entries(record)) {
    if (found.has(foldName(name))) throw damaged(`${quote(name)} stands twice in its ${what}`);
    found.set(foldName(name), [name, read(value, name)]);
  }
  return found;
}

function damaged(cause: string): FileProblem {
  return new FileProblem(
    ErrorCode.InvalidFileFormat,
    `it is damaged, since ${cause}. It has been kept as it is. Repair it, or move it away to start again`,
  );
}
