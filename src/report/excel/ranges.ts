// Everything beside cells that names rows: merged cells, formats, tables, comments, pictures and charts.
import { descendantsOf, type Element, elementsOf, localName, textIn } from "../office/xml.js";
import { Formula, type FormulaPlace } from "./formula.js";
import type { Origin, RowMap, Span } from "./row-map.js";

/** Each copy of a row has one of its own. */
const REPEATED = ["mergeCell", "hyperlink"];
/** These stay with the first copy. */
const OF_ONE_CELL = ["comment", "threadedComment"];
const FORMULAS = /^(?:formula[12]?|f|calculatedColumnFormula|totalsRowFormula)$/;
/** Excel refuses one of these that is empty. */
const LISTS =
  /^(?:mergeCells|hyperlinks|dataValidations|conditionalFormattings|ignoredErrors|protectedRanges|sparklines)$/;
const AREA = /^(\$?[A-Z]*\$?)(\d+)(?::(\$?[A-Z]*\$?)(\d+))?$/;

export function rowsOf(area: string): Span | undefined {
  const [, , top, , bottom = top] = AREA.exec(area) ?? [];
  return top ? [Number(top), Number(bottom)] : undefined;
}

/** @param join Makes one area of those that touch, or of them all. */
function movedAreas(area: string, map: RowMap, join: "none" | "touching" | "all"): string[] {
  const [, left = "", , right] = AREA.exec(area) ?? [];
  const rows = rowsOf(area);
  if (!rows) return [area];
  const spans: Span[] = [];
  for (const span of map.areas(...rows)) {
    const last = spans.at(-1);
    if (last && (join === "all" || (join === "touching" && last[1] + 1 === span[0]))) last[1] = span[1];
    else spans.push(span);
  }
  return spans.map(([top, bottom]) =>
    right === undefined && top === bottom ? left + top : `${left}${top}:${right ?? left}${bottom}`,
  );
}

/** For a sheet without its rows, a table, or a part of comments. */
export function moveRanges(root: Element, map: RowMap, place: FormulaPlace, rows: Origin[]): void {
  const move = (element: Element, outer: FormulaPlace): Element[] => {
    const [name, { attributes }] = [localName(element), element];
    if (name === "sheetViews") return [element];
    if (name === "rowBreaks") return [movedBreaks(element, map)];
    if (FORMULAS.test(name) && elementsOf(element).length === 0)
      element.children = [new Formula(textIn(element)).text(outer)];
    const [own] = elementsOf(element, "sqref");
    const list = own ? textIn(own) : attributes.sqref;
    let inner = outer;
    if (list) {
      const areas = list.split(" ").flatMap((area) => movedAreas(area, map, "touching"));
      if (areas.length === 0) return [];
      if (own) own.children = [areas.join(" ")];
      else attributes.sqref = areas.join(" ");
      // Its formulas are written for its first cell.
      inner = { ...outer, origin: rows[(rowsOf(areas[0] ?? "")?.[0] ?? 0) - 1] };
    }
    const count = elementsOf(element).length;
    element.children = element.children.flatMap((child): (Element | string)[] =>
      typeof child === "string" ? [child] : move(child, inner),
    );
    if (LISTS.test(name) && count > 0) {
      if (elementsOf(element).length === 0) return [];
      if (attributes.count) attributes.count = String(elementsOf(element).length);
    }
    if (attributes.location) attributes.location = new Formula(attributes.location).text(outer);
    if (!attributes.ref) return [element];
    const isOwn = REPEATED.includes(name) || OF_ONE_CELL.includes(name);
    const areas = movedAreas(attributes.ref, map, isOwn ? "none" : "all").slice(
      0,
      REPEATED.includes(name) ? undefined : 1,
    );
    return areas.map((ref) => ({ ...element, attributes: { ...attributes, ref } }));
  };
  Object.assign(root, move(root, place)[0]);
}

/** A break stands below the row of its number. */
function movedBreaks(breaks: Element, map: RowMap): Element {
  const byRow = new Map<number, Element>();
  for (const one of elementsOf(breaks)) {
    const row = Number(one.attributes.id);
    for (const [, id] of map.areas(row, row))
      byRow.set(id, { ...one, attributes: { ...one.attributes, id: String(id) } });
  }
  const count = String(byRow.size);
  return { ...breaks, attributes: { count, manualBreakCount: count }, children: [...byRow.values()] };
}

/** A picture or a chart moves with its top row, and keeps its size. Its rows count from 0. */
export function moveAnchors(drawing: Element, map: RowMap): void {
  for (const anchor of [...descendantsOf(drawing, "twoCellAnchor"), ...descendantsOf(drawing, "oneCellAnchor")]) {
    const rows = ["from", "to"].flatMap((end) => elementsOf(elementsOf(anchor, end)[0], "row"));
    const top = Number(textIn(rows[0])) + 1;
    const distance = map.start(top) - top;
    for (const row of rows) row.children = [String(Number(textIn(row)) + distance)];
  }
}

/** The boxes of comments and old controls. The part is often not well-formed, so it is changed as text. */
export function movedShapes(vml: string, map: RowMap): string {
  return vml.replace(/<(\w+:shape)\b[^]*?<\/\1>/g, (shape) => {
    const corners = /(?<=:Anchor>)[^<]+/.exec(shape)?.[0].split(",").map(Number);
    const noted = /(?<=<\w+:Row>)\d+/;
    const row = Number(noted.exec(shape)?.[0] ?? corners?.[2] ?? 0) + 1;
    if (noted.test(shape) && map.areas(row, row).length === 0) return "";
    const distance = map.start(row) - row;
    const moved = corners?.map((number, at) => (at % 4 === 2 ? Math.max(number + distance, 0) : number));
    return shape
      .replace(noted, String(row - 1 + distance))
      .replace(/(?<=:Anchor>)[^<\s][^<]*|(?<=:Anchor>)\s+\d[^<]*/, moved?.join(", ") ?? "");
  });
}

/** A series over one repeated cell comes to cover all its copies. */
export function moveSeries(parent: Element, place: FormulaPlace, isData = false): void {
  const [formula] = elementsOf(parent, "f");
  if (formula) {
    formula.children = [new Formula(textIn(formula), isData).text(place)];
    // They hold the template's markers. A program reads the cells instead.
    parent.children = elementsOf(parent).filter((child) => !localName(child).endsWith("Cache"));
  }
  for (const child of elementsOf(parent)) {
    moveSeries(child, place, isData || /^(?:cat|val|[xy]Val|bubbleSize)$/.test(localName(child)));
  }
}
