import { quote } from "../base/errors.js";
import { type Codec, isAscii } from "./codec.js";
import { encodingProblem, type Source } from "./encoding.js";
import type { FileProblem } from "../files/file-errors.js";
import {
  foldName,
  isListed,
  type KeyLine,
  keyLine,
  lineAt,
  skipBlanks,
  startOfLineBefore,
  trimBlanks,
  trimEndOf,
  unquote,
} from "./syntax.js";

export type IniValue = string | string[];

/** What every dialect can be asked. */
export interface IniReader {
  get(section: string, key: string): string | undefined;
  toRecord(): Record<string, Record<string, IniValue>>;
}

/** Offsets into the raw text. Above the first header, `start` and `body` are both 0. */
export interface Section {
  readonly name: string | undefined;
  readonly start: number;
  readonly body: number;
  readonly end: number;
  keys?: NameIndex<number>;
  /** A key has been looked for in it. */
  isUsed?: true;
}

/** The first of each name, in file order. */
class NameIndex<T> {
  readonly first = new Map<string, T>();
  /** Items whose names could not be decoded. Any name beyond ASCII might be one of them. */
  readonly unreadable: T[] = [];

  add(name: string | undefined, item: T): void {
    if (name === undefined) {
      this.unreadable.push(item);
      return;
    }
    const folded = foldName(name);
    if (!this.first.has(folded)) this.first.set(folded, item);
  }
}

/** An INI file as Windows reads it. Headers are indexed at once, and a section's keys when it is used again. */
export class IniDocument implements IniReader {
  readonly codec: Codec;
  /** The raw text, less the mark before it and the tail after it. */
  readonly raw: string;
  readonly #mark: Buffer;
  /** A final Ctrl-Z, or the NUL that some programs write after their text. It stays last. */
  readonly #tail: string;
  readonly #sections = new NameIndex<Section>();

  constructor({ mark, codec, raw }: Source) {
    this.codec = codec;
    this.#mark = mark;
    this.raw = trimEndOf(raw, "\x1a\0");
    this.#tail = raw.slice(this.raw.length);
    if (this.raw.includes("\0") || (this.raw === "" && raw.includes("\0"))) {
      throw encodingProblem(
        "it holds NUL characters, so it is damaged, is not text, or is in an Encoding not yet named",
      );
    }
    this.#indexSections();
  }

  get(section: string, key: string): string | undefined {
    const line = this.findKey(this.findSection(section), key);
    return line && this.#value(line);
  }

  /** A value's start, which reads the same in any encoding, with `?` for whatever follows beyond ASCII. */
  getAscii(section: string, key: string): string | undefined {
    const line = this.findKey(this.findSection(section), key);
    return line && unquote(this.raw.slice(line.valueStart, line.valueEnd)).replace(/[\u0080-\uffff].*/s, "?");
  }

  sectionNames(): string[] {
    const [unreadable] = this.#sections.unreadable;
    if (unreadable) throw this.unreadableAt(unreadable.start);
    const sections = [...this.#sections.first.values()];
    return sections.filter((section) => section.body > 0 || this.lastKey(section)).map(({ name }) => name ?? "");
  }

  keyNames(section: string): string[] {
    return this.#listedKeys(this.findSection(section)).map((line) => this.#name(line) ?? "");
  }

  toRecord(): Record<string, Record<string, string>> {
    const keysOf = (section: string): Record<string, string> =>
      Object.fromEntries(
        this.#listedKeys(this.findSection(section)).map((line) => [this.#name(line) ?? "", this.#value(line)]),
      );
    return Object.fromEntries(this.sectionNames().map((section) => [section, keysOf(section)]));
  }

  findSection(name: string): Section | undefined {
    return this.#find(this.#sections, name);
  }

  findKey(section: Section | undefined, name: string): KeyLine | undefined {
    // An edit makes one lookup and then a new document, so an index would be wasted on it.
    const text = section && !section.isUsed && isAscii(name) ? this.raw.slice(section.body, section.end) : undefined;
    if (section) section.isUsed = true;
    if (section && text !== undefined && isAscii(text))
      return this.#search(text, section.body, foldName(trimBlanks(name)));
    const start = section && this.#find(this.#keys(section), name);
    return start === undefined ? undefined : this.#keyAt(start);
  }

  /** The section's key lines in order, with repeats and without those that count as comments. */
  *keyLines(section: Section): Generator<KeyLine> {
    for (const line of this.#allKeyLines(section)) if (isListed(this.raw, line)) yield line;
  }

  lastKey(section: Section): KeyLine | undefined {
    for (let at = section.end; at > section.body;) {
      const key = keyLine(this.raw, lineAt(this.raw, (at = startOfLineBefore(this.raw, at))));
      if (key && isListed(this.raw, key)) return key;
    }
    return undefined;
  }

  /** The file's bytes with one stretch of raw text replaced. */
  splice(start: number, end: number, replacement: string): Buffer {
    const raw = this.raw.slice(0, start) + replacement + this.raw.slice(end) + this.#tail;
    return Buffer.concat([this.#mark, this.codec.toBytes(raw)]);
  }

  unreadableAt(offset: number): FileProblem {
    let number = 1;
    for (let at = lineAt(this.raw, 0); at.end < offset; at = lineAt(this.raw, at.next)) number++;
    return this.unreadable(`line ${number}`);
  }

  unreadable(what: string): FileProblem {
    const cause = this.codec.name
      ? `does not read as ${this.codec.name}`
      : "is in an encoding that the file does not show";
    return encodingProblem(`${what} ${cause}. Name it with Encoding, such as windows-1252, windows-1251 or cp932`);
  }

  /** @param text A section's body, all in ASCII, which begins at `offset`. */
  #search(text: string, offset: number, folded: string): KeyLine | undefined {
    const lower = text.toLowerCase();
    for (let at = lower.indexOf(folded); at >= 0 && at < lower.length;) {
      // A match that is a line end belongs to the line that it ends.
      const line = lineAt(this.raw, startOfLineBefore(this.raw, offset + at + 1));
      const key = keyLine(this.raw, line);
      if (key && lower.slice(key.nameStart - offset, key.nameEnd - offset) === folded) return key;
      at = lower.indexOf(folded, line.next - offset);
    }
    return undefined;
  }

  #indexSections(): void {
    const { raw } = this;
    let open = { name: "" as string | undefined, start: 0, body: 0 };
    const close = (end: number): void => {
      const section = { name: open.name, start: open.start, body: open.body, end };
      if (section.body > 0 || !this.#allKeyLines(section).next().done) this.#sections.add(section.name, section);
    };
    for (let bracket = raw.indexOf("["); bracket >= 0;) {
      const line = lineAt(raw, startOfLineBefore(raw, bracket + 1));
      if (skipBlanks(raw, line.start, line.end) === bracket) {
        close(line.start);
        open = { name: this.#headerName(raw.slice(bracket + 1, line.end)), start: line.start, body: line.next };
      }
      bracket = raw.indexOf("[", line.next);
    }
    close(raw.length);
  }

  /** In Shift JIS, GBK and Big5 the byte of `]` can be the second half of a character, and then ends nothing. */
  #headerName(rest: string): string | undefined {
    let bracket = rest.indexOf("]");
    for (let tries = 0; tries < 64; tries++, bracket = rest.indexOf("]", bracket + 1)) {
      const name = this.codec.decode(bracket < 0 ? rest : rest.slice(0, bracket));
      if (name !== undefined) return name.includes("]") ? undefined : trimBlanks(name);
      if (bracket < 0) break;
    }
    return undefined;
  }

  *#allKeyLines(section: Section): Generator<KeyLine> {
    for (let at = section.body; at < section.end;) {
      const line = lineAt(this.raw, at);
      const key = keyLine(this.raw, line);
      if (key) yield key;
      at = line.next;
    }
  }

  #keys(section: Section): NameIndex<number> {
    if (!section.keys) {
      section.keys = new NameIndex();
      for (const line of this.#allKeyLines(section)) section.keys.add(this.#name(line), line.start);
    }
    return section.keys;
  }

  #listedKeys(section: Section | undefined): KeyLine[] {
    if (!section) return [];
    const { first, unreadable } = this.#keys(section);
    const listed = (starts: Iterable<number>): KeyLine[] =>
      Array.from(starts, (start) => this.#keyAt(start)).filter((line) => isListed(this.raw, line));
    const [problem] = listed(unreadable);
    if (problem) throw this.unreadableAt(problem.start);
    return listed(first.values());
  }

  #find<T>(index: NameIndex<T>, name: string): T | undefined {
    const found = index.first.get(foldName(trimBlanks(name)));
    if (found === undefined && index.unreadable.length > 0 && !isAscii(name)) {
      throw this.unreadable(`a name that may be ${quote(name)}`);
    }
    return found;
  }

  #keyAt(start: number): KeyLine {
    return keyLine(this.raw, lineAt(this.raw, start)) as KeyLine;
  }

  #name(line: KeyLine): string | undefined {
    return this.codec.decode(this.raw.slice(line.nameStart, line.nameEnd));
  }

  #value(line: KeyLine): string {
    const value = this.codec.decode(this.raw.slice(line.valueStart, line.valueEnd));
    if (value === undefined) throw this.unreadableAt(line.start);
    return unquote(value);
  }
}
