// Turns XML whose text holds markers into the parts of a template.
import { splitMarkers } from "../markers.js";
import { append, type Part, type Slot } from "../template.js";
import { attributeText, type Element, elementsOf, escapeText, localName, textIn } from "./xml.js";

/** What a piece of a paragraph reads as. */
export type Reading = (string | Slot)[];

const BREAKS: Record<string, string> = { tab: "\t", br: "\n", cr: "\n", noBreakHyphen: "-" };

/**
 * Finds the markers in a paragraph, or in a cell's rich text.
 * @param marked Gets what each text element with a part of a marker now holds.
 */
export function markParagraph(paragraph: Element, marked: Map<Element, Reading>): Reading {
  const pieces = piecesOf(paragraph);
  const texts = pieces.map((piece) => BREAKS[localName(piece)] ?? textIn(piece));
  const readings = splitMarkers(texts);
  for (const [at, reading] of readings.entries()) {
    const piece = pieces[at] as Element;
    if (reading.length !== 1 || reading[0] !== texts[at]) marked.set(piece, reading);
  }
  return readings.flat();
}

/** Not those of a text box within it, of its properties, or of a hint at its pronunciation. */
function piecesOf(parent: Element): Element[] {
  return elementsOf(parent).flatMap((child) => {
    const name = localName(child);
    if (name === "t" || Object.hasOwn(BREAKS, name)) return child;
    return ["p", "pPr", "rPh"].includes(name) ? [] : piecesOf(child);
  });
}

/** @param spaced The attribute that keeps the spaces at a text's ends, in a format that has it. */
export function appendText(parts: Part[], element: Element, reading: Reading, spaced: boolean): void {
  if (localName(element) !== "t") return;
  append(parts, `<${element.name}${spaced ? ' xml:space="preserve"' : ""}>`);
  for (const part of reading) append(parts, typeof part === "string" ? escapeText(part) : part);
  append(parts, `</${element.name}>`);
}

/** @param special Appends an element in its own way, and says whether it has. */
export function appendXml(parts: Part[], element: Element, special: (element: Element) => boolean): void {
  const start = `<${element.name}${attributeText(element.attributes)}`;
  append(parts, element.children.length === 0 ? `${start}/>` : `${start}>`);
  for (const child of element.children) {
    if (typeof child === "string") append(parts, escapeText(child));
    else if (!special(child)) appendXml(parts, child, special);
  }
  if (element.children.length > 0) append(parts, `</${element.name}>`);
}

/** For XML in which nothing can be repeated: rich text in a cell, a text box or a chart. */
export function flatParts(root: Element, paragraphs: Element[], spaced: boolean): Part[] {
  const [parts, marked] = [[] as Part[], new Map<Element, Reading>()];
  for (const paragraph of paragraphs) markParagraph(paragraph, marked);
  appendXml(parts, root, (element) => {
    const reading = marked.get(element);
    if (reading) appendText(parts, element, reading, spaced);
    return !!reading;
  });
  return parts;
}
