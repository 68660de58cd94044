import { splitMarkers } from "../markers.js";
import { append, type Block, Output, type Template } from "../template.js";
import { displayed } from "../values.js";
import { type Snapshot, transition } from "./formatting.js";
import { Outline, type Unit } from "./outline.js";
import { escapeRtf } from "./tokens.js";

/** @param source One character for each byte. */
export function readRichText(source: string): Template {
  const { pieces, units } = new Outline(source);
  const readings = splitMarkers(pieces.map(({ text }) => text));
  let [at, next] = [0, 0];
  const take = (to: number, block: Block): void => {
    for (let piece = pieces[next]; piece && piece.from < to; piece = pieces[++next]) {
      const reading = readings[next] ?? [];
      for (const part of reading) block.text?.push(part);
      if (reading.length === 1 && reading[0] === piece.text) continue;
      append(block.parts, `${source.slice(at, piece.from)}{}`);
      for (const part of reading) append(block.parts, typeof part === "string" ? escapeRtf(part) : part);
      at = piece.to;
    }
    append(block.parts, source.slice(at, to));
    at = Math.max(at, to);
  };

  // What is in force at the end of the output so far, and whether a paragraph is open there.
  let written: { state: Snapshot; isOpen: boolean };
  const moveTo = (state: Snapshot) => (): string => transition(written.state, state);
  const reached =
    (state: Snapshot, isOpen = false) =>
    (): string => ((written = { state, isOpen }), "");
  const rowOf = (unit: Unit): Block => {
    const block: Block = {
      kind: "row",
      text: [],
      parts: [() => (written.isOpen ? "\\par " : ""), moveTo(unit.before)],
    };
    if (unit.inherited) block.parts.push(`${unit.inherited}{}`);
    take(unit.to, block);
    // So that no control word at its end runs into what comes to follow it.
    block.parts.push(
      /\\[a-z]+-?\d*$/i.test(source.slice(Math.max(unit.from, unit.to - 50), unit.to)) ? " " : "",
      reached(unit.after, unit.kind === "open"),
    );
    return block;
  };

  const root: Block = { kind: "holder", parts: [] };
  let [previous, table]: [Unit?, Block?] = [];
  for (const unit of units) {
    if (unit.from > at || !previous) {
      if (previous) root.parts.push(moveTo(previous.after));
      take(unit.from, root);
      root.parts.push(reached(unit.before));
      table = undefined;
    }
    if (unit.kind !== "row") table = undefined;
    else if (!table) root.parts.push((table = { kind: "holder", parts: [] }));
    (table ?? root).parts.push(rowOf(unit));
    previous = unit;
  }
  if (previous) root.parts.push(moveTo(previous.after));
  take(source.length, root);
  return {
    medium: "RichText",
    root,
    write: (placed) => new Output("latin1").addPlaced(placed, (value) => escapeRtf(displayed(value))).bytes(),
  };
}
