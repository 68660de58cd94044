import { ErrorCode, quote, UsefulError } from "../base/errors.js";
import type { IniDocument, Section } from "./document.js";
import { encodingProblem } from "./encoding.js";
import { isBlank, type KeyLine, type Line, lineAt, skipBlanks, startOfLineBefore, trimBlanks } from "./syntax.js";

export type Edit =
  | { kind: "set"; section: string; key: string; value: string }
  | { kind: "delete key"; section: string; key: string }
  | { kind: "delete section"; section: string };

/** Refuses text that would change the file's structure. */
export function checkEdit(edit: Edit): void {
  checkText("Section", edit.section);
  if (edit.section.includes("]")) throw invalid("Section", 'holds "]", which would end the header');
  if (edit.kind === "delete section") return;

  checkText("Key", edit.key);
  const key = trimBlanks(edit.key);
  if (key === "") throw invalid("Key", "is empty");
  if (key.includes("=")) throw invalid("Key", 'holds "=", which would end the key');
  if (key.startsWith(";")) throw invalid("Key", 'starts with ";", which would make the line a comment');
  if (key.startsWith("[")) throw invalid("Key", 'starts with "[", which would make the line a header');
  if (edit.kind === "set") checkText("Value", edit.value);
}

/** Returns the file's new bytes, or nothing when there is nothing to delete. */
export function applyEdit(document: IniDocument, edit: Edit, platformNewline: string): Buffer | undefined {
  const section = document.findSection(edit.section);
  if (edit.kind === "delete section") return section && deleteSection(document, section);
  const existing = document.findKey(section, edit.key);
  if (edit.kind === "delete key") return existing && document.splice(existing.start, existing.next, "");

  const { raw } = document;
  const value = encode(document, storedValue(edit.value));
  if (existing) {
    // At the very end of the file, a value's own Ctrl-Z would be taken for the file's.
    const guard =
      existing.end === raw.length && value.endsWith("\x1a") ? newlineNear(raw, existing, platformNewline) : "";
    return document.splice(existing.valueStart, existing.valueEnd, value + guard);
  }

  const key = encode(document, trimBlanks(edit.key));
  const insert = (above: Line | undefined, ...lines: string[]): Buffer => {
    const newline = newlineNear(raw, above, platformNewline);
    const unended = above && above.end === above.next ? newline : "";
    const at = above?.next ?? 0;
    return document.splice(at, at, unended + lines.join(newline) + newline);
  };
  if (!section) {
    const name = encode(document, trimBlanks(edit.section));
    return name === ""
      ? insert(firstLineThatStays(raw), `${key}=${value}`)
      : insert(lastLine(raw), `[${name}]`, `${key}=${value}`);
  }
  const last = document.lastKey(section);
  if (!last) return insert(headerOf(raw, section), `${key}=${value}`);
  const line = raw.slice(last.start, last.nameStart) + key + raw.slice(last.nameEnd, last.valueStart) + value;
  return insert(lastLineOfValue(raw, last, section), line);
}

/** The value as it stands in the file. */
export function storedValue(value: string): string {
  return isBlank(value[0]) || isBlank(value.at(-1)) ? `"${value}"` : value;
}

function deleteSection(document: IniDocument, section: Section): Buffer | undefined {
  const [first] = document.keyLines(section);
  const start = section.body > 0 ? section.start : first?.start;
  return start === undefined ? undefined : document.splice(start, document.lastKey(section)?.next ?? section.body, "");
}

/** Python's files continue a value on lines indented under its key. A new key between them would take them over. */
function lastLineOfValue(raw: string, key: KeyLine, section: Section): Line {
  let last: Line = key;
  for (let line: Line = key; line.next < section.end;) {
    line = lineAt(raw, line.next);
    const text = skipBlanks(raw, line.start, line.end);
    if (text === line.end || ";#".includes(raw.charAt(text))) continue;
    if (text - line.start <= key.nameStart - key.start) break;
    last = line;
  }
  return last;
}

function headerOf(raw: string, section: Section): Line | undefined {
  return section.body > 0 ? lineAt(raw, section.start) : firstLineThatStays(raw);
}

/** A `#!` line works only as the first, and a web server would show whatever stood above a PHP guard. */
function firstLineThatStays(raw: string): Line | undefined {
  return /^(?:#!|[;#]? ?<\?php)/.test(raw) ? lineAt(raw, 0) : undefined;
}

function lastLine(raw: string): Line | undefined {
  return raw === "" ? undefined : lineAt(raw, startOfLineBefore(raw, raw.length));
}

/** The line end of the given line, else of the one above it; at the top of the file, of the first line. */
function newlineNear(raw: string, line: Line | undefined, fallback: string): string {
  const { end, next } =
    line && line.next > line.end ? line : lineAt(raw, line ? startOfLineBefore(raw, line.start) : 0);
  return raw.slice(end, next) || fallback;
}

function encode({ codec }: IniDocument, text: string): string {
  const raw = codec.encode(text);
  if (raw !== undefined) return raw;
  if (!codec.name) {
    throw encodingProblem(
      `the file does not show its encoding, and ${quote(text)} is not ASCII. Name it with Encoding`,
    );
  }
  const culprit = Array.from(text.slice(0, 10_000)).find((character) => codec.encode(character) === undefined) ?? text;
  throw encodingProblem(`${codec.name} cannot hold ${quote(culprit)}. Check Encoding, or save the file as UTF-8 first`);
}

function checkText(parameter: string, text: string): void {
  if (/[\r\n]/.test(text)) throw invalid(parameter, "holds a line break, which would start another line");
  if (text.includes("\0")) throw invalid(parameter, "holds a NUL character, which would end the file for some readers");
  if (!text.isWellFormed()) throw invalid(parameter, "holds half of a surrogate pair, which no Encoding can store");
}

function invalid(parameter: string, cause: string): UsefulError {
  return new UsefulError(ErrorCode.InvalidArgument, `${parameter} ${cause}. Nothing was written.`);
}
