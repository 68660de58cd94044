import { damaged } from "../template.js";

/** `from` and `to` are offsets in the source, which has one character for each byte. */
export type Token = { from: number; to: number } & (
  | { kind: "open" | "close" }
  /** A control symbol, such as `\~`, is a word too. */
  | { kind: "word"; name: string; number: number | undefined }
  | { kind: "text"; text: string }
  /** In the code page of the font. */
  | { kind: "bytes"; bytes: number[] }
);

const TOKEN =
  /([{}])|\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|((?:\\'[\da-fA-F]{2}|[\x80-\xff]){1,1000})|\\([^])|([^\\{}\r\n\x80-\xff]+)|[\r\n]+/y;

export function* tokensOf(source: string): Generator<Token> {
  const pattern = new RegExp(TOKEN);
  for (let from = 0; from < source.length; from = pattern.lastIndex) {
    const match = pattern.exec(source);
    if (!match) throw damaged("it ends in a backslash");
    const [, brace, name, digits, coded, symbol, text] = match;
    if (name === "bin") pattern.lastIndex += Math.max(Number(digits ?? 0), 0);
    const to = pattern.lastIndex;
    if (brace) yield { from, to, kind: brace === "{" ? "open" : "close" };
    else if (name) yield { from, to, kind: "word", name, number: digits === undefined ? undefined : Number(digits) };
    else if (text) yield { from, to, kind: "text", text };
    else if (symbol) yield { from, to, kind: "word", name: /[\r\n]/.test(symbol) ? "par" : symbol, number: undefined };
    else if (coded) {
      const bytes = coded
        .match(/\\'..|[^]/g)
        ?.map((one) => (one.length > 1 ? parseInt(one.slice(2), 16) : one.charCodeAt(0)));
      yield { from, to, kind: "bytes", bytes: bytes ?? [] };
    }
  }
}

/** In a group of its own, so that it neither joins a control word before it nor changes what follows. */
export function escapeRtf(text: string): string {
  const escaped = text.replace(/[^ -[\]-z|~]/g, (one) => {
    if ("\\{}".includes(one)) return `\\${one}`;
    if (one < " ") return { "\n": "\\line ", "\t": "\\tab " }[one] ?? "\\u-3?";
    return `\\u${(one.charCodeAt(0) << 16) >> 16}?`;
  });
  return escaped.includes("\\u") ? `{\\uc1 ${escaped}}` : `{${escaped}}`;
}
