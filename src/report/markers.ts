import type { Slot } from "./template.js";

/** Words, with one space, dot or hyphen between them. Bounded, so that a long text takes linear time. */
const MARKER = /:([\p{L}_](?:[ .-]?[\p{L}\p{M}\p{N}_]){0,63}):/gu;
const IN_A_WORD = /^[\p{L}\p{N}]$/u;

/** `:Unit Price:`, `UnitPrice` and `unit_price` are one name. */
export function markerName(text: string): string {
  return text
    .normalize()
    .replace(/[:\s_-]/g, "")
    .toLowerCase();
}

/**
 * Finds the markers in text that comes in pieces, as a paragraph comes in runs. A marker that is split goes to the piece
 * in which it begins.
 * @returns What each piece then holds.
 */
export function splitMarkers(pieces: string[]): (string | Slot)[][] {
  const whole = pieces.join("");
  const matches = [...whole.matchAll(MARKER)];
  let [next, at, end] = [0, 0, 0];
  return pieces.map(({ length }) => {
    const parts: (string | Slot)[] = [];
    end += length;
    for (let match = matches[next]; match && match.index < end; match = matches[++next]) {
      const { 0: written, index } = match;
      const isDoubtful = [index - 1, index + written.length].every((beside) => IN_A_WORD.test(whole[beside] ?? ""));
      parts.push(whole.slice(at, index), { kind: "slot", written, name: markerName(written), isDoubtful });
      at = index + written.length;
    }
    parts.push(whole.slice(at, end));
    at = Math.max(at, end);
    return parts.filter(Boolean);
  });
}
