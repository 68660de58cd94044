// The grammar of one line. Everything here works on raw text (see codec.ts) and in time linear in its length.

export interface Line {
  start: number;
  /** Where the line end starts. */
  end: number;
  /** Where the next line starts; the same as `end` for an unended last line. */
  next: number;
}

/** A line with a key, as offsets into the file: indent, name, blanks, `=`, blanks, value, blanks. */
export interface KeyLine extends Line {
  nameStart: number;
  nameEnd: number;
  valueStart: number;
  valueEnd: number;
}

const LINE_END = /[\r\n]/g;

export function isBlank(character: string | undefined): boolean {
  return character === " " || character === "\t";
}

export function skipBlanks(text: string, from: number, to: number): number {
  while (from < to && isBlank(text[from])) from++;
  return from;
}

function skipBlanksBack(text: string, from: number, to: number): number {
  while (to > from && isBlank(text[to - 1])) to--;
  return to;
}

/** Drops spaces and tabs only, unlike `trim`. */
export function trimBlanks(text: string): string {
  const start = skipBlanks(text, 0, text.length);
  return text.slice(start, skipBlanksBack(text, start, text.length));
}

/** Drops any run of the given characters from the end. */
export function trimEndOf(text: string, characters: string): string {
  let end = text.length;
  while (end > 0 && characters.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

export function lineAt(raw: string, start: number): Line {
  LINE_END.lastIndex = start;
  if (!LINE_END.test(raw)) return { start, end: raw.length, next: raw.length };
  const end = LINE_END.lastIndex - 1;
  return { start, end, next: end + (raw[end] === "\r" && raw[end + 1] === "\n" ? 2 : 1) };
}

export function startOfLineBefore(raw: string, offset: number): number {
  if (raw[offset - 1] === "\n") offset--;
  if (raw[offset - 1] === "\r") offset--;
  while (offset > 0 && raw[offset - 1] !== "\n" && raw[offset - 1] !== "\r") offset--;
  return offset;
}

/** Nothing for a comment or a line without `=`. The line must not be a header. */
export function keyLine(raw: string, { start, end, next }: Line): KeyLine | undefined {
  const nameStart = skipBlanks(raw, start, end);
  if (raw[nameStart] === ";") return undefined;
  let equals = nameStart;
  while (equals < end && raw[equals] !== "=") equals++;
  if (equals === end) return undefined;
  const valueStart = skipBlanks(raw, equals + 1, end);
  const nameEnd = skipBlanksBack(raw, nameStart, equals);
  return { start, end, next, nameStart, nameEnd, valueStart, valueEnd: skipBlanksBack(raw, valueStart, end) };
}

/** `#x=1` and `=====` can be asked for by name, as on Windows, but for everything else they are comments. */
export function isListed(raw: string, key: KeyLine): boolean {
  return key.nameEnd > key.nameStart && raw[key.nameStart] !== "#";
}

export function unquote(value: string): string {
  const quoted = value.length >= 2 && (value[0] === '"' || value[0] === "'") && value.at(-1) === value[0];
  return quoted ? value.slice(1, -1) : value;
}

/** Gives names that differ only in case the same form. Greek has two lower-case forms of one capital. */
export function foldName(name: string): string {
  const lower = name.toLowerCase();
  return lower.includes("ς") ? lower.replaceAll("ς", "σ") : lower;
}

/** Reads a number as `GetPrivateProfileInt` does. */
export function parseProfileInt(text: string): number {
  const [, sign, hex, decimal = ""] = /^[ \t]*([+-]?)(?:0x([0-9a-f]*)|([0-9]*))/i.exec(text) ?? [];
  const base = hex === undefined ? 10 : 16;
  let value = 0;
  for (const digit of hex ?? decimal) value = (value * base + parseInt(digit, base)) | 0;
  return sign === "-" ? -value | 0 : value;
}
