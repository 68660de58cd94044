import type { Copy } from "../template.js";

export const LAST_ROW = 1_048_576;

/** A row of the output: the template's row that it is, and the repetition that it is part of. */
export interface Origin {
  row: number;
  copy: Copy | undefined;
}

/** The first and the last row. */
export type Span = [number, number];

export interface RowEnd {
  row: number;
  isAbsolute: boolean;
}

/** Says where a sheet's rows have gone. Rows count from 1. */
export class RowMap {
  /** For each of the template's rows, the output's rows, in order. */
  readonly #places: number[][];
  readonly #copies = new Map<Copy, { template: Span; output: Span }>();
  readonly #shift: number;

  /**
   * @param rows What has become of the template's rows up to `extent`. Those below follow as they are.
   * @param spanOf The template's rows that a copy repeats.
   */
  constructor(rows: Origin[], extent: number, spanOf: (copy: Copy) => Span) {
    this.#places = Array.from({ length: extent + 1 }, () => []);
    this.#shift = rows.length - extent;
    for (const [at, { row, copy: own }] of rows.entries()) {
      this.#places[row]?.push(at + 1);
      for (let copy = own; copy; copy = copy.outer) {
        const known = this.#copies.get(copy);
        if (known) known.output[1] = at + 1;
        else this.#copies.set(copy, { template: spanOf(copy), output: [at + 1, at + 1] });
      }
    }
  }

  /** What a range now covers, seen from a row of the same sheet. Nothing when all its rows are gone. */
  span(top: RowEnd, bottom: RowEnd, origin?: Origin): Span | undefined {
    const span: Span = [this.#edge(top, 1, origin), this.#edge(bottom, -1, origin)];
    return span[0] <= span[1] ? span : undefined;
  }

  /** Where a row begins now, or would if it were not gone. */
  start(row: number): number {
    return this.#edge({ row, isAbsolute: true }, 1, undefined);
  }

  /** An area within rows that are repeated together is repeated too. Any other is stretched. */
  areas(top: number, bottom: number): Span[] {
    const [tops = [], bottoms = []] = [this.#places[top], this.#places[bottom]];
    if (tops.length === bottoms.length && (bottoms[0] ?? 0) < (tops[1] ?? 0)) {
      return tops.map((row, at) => [row, bottoms[at] ?? row]);
    }
    const span = this.span({ row: top, isAbsolute: true }, { row: bottom, isAbsolute: true });
    return span ? [span] : [];
  }

  /** @param step 1 for a row's first copy, and -1 for its last. From a row that is gone, it goes on in that direction. */
  #edge({ row, isAbsolute }: RowEnd, step: 1 | -1, origin: Origin | undefined): number {
    const places = this.#places;
    if (row >= places.length) return row === LAST_ROW ? row : Math.min(row + this.#shift, LAST_ROW);
    let [[top, bottom], [first, last]]: [Span, Span] = [
      [1, places.length - 1],
      [1, places.length - 1 + this.#shift],
    ];
    for (let copy = origin?.copy; copy; copy = copy.outer) {
      const { template, output } = this.#copies.get(copy) as { template: Span; output: Span };
      const isOwn = copy === origin?.copy;
      // As in filling down: the row above is the one above this copy, and `$` keeps a reference from following it.
      if (isOwn && !isAbsolute && row === template[0] - 1 && output[0] > 1) return output[0] - 1;
      if (row < template[0] || row > template[1] || (isOwn && isAbsolute && row === origin?.row)) continue;
      [[top, bottom], [first, last]] = [template, output];
      break;
    }
    for (let at = row; at >= top && at <= bottom; at += step) {
      const copies = places[at] ?? [];
      const found = copies[step > 0 ? countBelow(copies, first) : countBelow(copies, last + 1) - 1];
      if (found !== undefined && found >= first && found <= last) return found;
    }
    return step > 0 ? last + 1 : first - 1;
  }
}

function countBelow(sorted: number[], limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] as number) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
