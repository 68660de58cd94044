import { type Element, elementsOf } from "../office/xml.js";

export type FormatKind = "general" | "text" | "date" | "other";

const TEXT = 49;
const [DATE, DATE_AND_TIME] = [14, 22];
const BUILT_IN_DATES = /^(?:1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

/** A workbook's cell formats, and those that dates need in cells that have none. */
export class Styles {
  readonly #kinds: FormatKind[];
  /** By the style that each is made from, and its number format. */
  readonly #added = new Map<string, { index: number; from: number; format: number }>();

  constructor(root: Element | undefined) {
    const formats = elementsOf(elementsOf(root, "numFmts")[0]);
    const codes = new Map(formats.map(({ attributes }) => [attributes.numFmtId, attributes.formatCode]));
    this.#kinds = stylesIn(root).map(({ attributes: { numFmtId = "0" } }) => kindOf(numFmtId, codes.get(numFmtId)));
  }

  get hasAdded(): boolean {
    return this.#added.size > 0;
  }

  kindOf(style: number): FormatKind {
    return this.#kinds[style] ?? "general";
  }

  /** The same style, showing a date as the user's system does. */
  forDate(from: number, hasTime: boolean): number {
    if (from >= this.#kinds.length) return from;
    const format = hasTime ? DATE_AND_TIME : DATE;
    const key = `${from} ${format}`;
    const added = this.#added.get(key) ?? { index: this.#kinds.length + this.#added.size, from, format };
    this.#added.set(key, added);
    return added.index;
  }

  addTo(root: Element): void {
    const [list, styles] = [elementsOf(root, "cellXfs")[0] as Element, stylesIn(root)];
    for (const { from, format } of this.#added.values()) {
      const style = styles[from] as Element;
      list.children.push({
        ...style,
        attributes: { ...style.attributes, numFmtId: String(format), applyNumberFormat: "1" },
      });
    }
    list.attributes.count = String(styles.length + this.#added.size);
  }
}

function stylesIn(root: Element | undefined): Element[] {
  return elementsOf(elementsOf(root, "cellXfs")[0], "xf");
}

function kindOf(id: string, code: string | undefined): FormatKind {
  if (code === undefined)
    return id === "0" ? "general" : Number(id) === TEXT ? "text" : BUILT_IN_DATES.test(id) ? "date" : "other";
  if (/^general$/i.test(code)) return "general";
  return code === "@" ? "text" : /[ymdhs]/i.test(code.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "")) ? "date" : "other";
}
