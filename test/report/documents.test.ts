import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import AdmZip from "adm-zip";
import { describe, expect, test } from "vitest";
import { AWKWARD, GROUPS, INVOICE, officePrograms } from "../support/office.js";
import { reports } from "../support/reports.js";

const { template, read, opened } = officePrograms();

describe.each([
  ["a Word document from python-docx", undefined],
  ["a Word template from LibreOffice", "dotx"],
  ["rich text from LibreOffice", "rtf"],
])("%s", (_, format) => {
  /** What LibreOffice shows. python-docx must read the same. */
  function shown(output) {
    const facts = opened(output);
    if (format !== "rtf") expect(read(output).lines).toEqual(facts.lines);
    return facts;
  }

  test("is filled though a marker is split, and its rows and paragraphs are repeated", async () => {
    const { output, unfilled } = await (await reports()).fill(template("invoice.docx", format), INVOICE);
    expect([unfilled, shown(output)]).toEqual([
      [":Nobody:"],
      {
        lines: [
          ...["Invoice for Smith & <Sons> at 10:30:00", "2026-03-02 True :Nobody:"],
          ...[
            ["Item", "Qty", "Note"],
            ["Tea", "2", "loose"],
            ["Milk", "3", ""],
            ["Cake", "1", ""],
            ["Total", "", ""],
          ],
          ...["Tea costs 1.5", "Milk costs 1", "Cake costs 4", "The end"],
        ],
        bold: ["Tea", "Milk", "Cake"],
        header: "For Smith & <Sons>",
        pictures: 1,
      },
    ]);
  });

  test("keeps a value as text", async () => {
    const Lines = AWKWARD.map((Item) => ({ Item, Qty: 0.1 + 0.2, Note: "" }));
    const { output } = await (await reports()).fill(template("invoice.docx", format), { Lines });
    expect(shown(output).lines.slice(3, 3 + AWKWARD.length)).toEqual(AWKWARD.map((text) => [text, "0.3", ""]));
  });

  test("repeats a heading with its table", async () => {
    const { output } = await (await reports()).fill(template("groups.docx", format), GROUPS);
    const header = ["Item", "Of", "Qty"];
    expect(shown(output).lines).toEqual([
      ...["North", header, ["Tea", "North", "1"], ["Milk", "North", "2"], "East", header],
      ...["South", header, ["Cake", "South", "4"], "The end"],
    ]);
  });
});

test("rich text whose paragraphs share groups and formatting is repeated with its braces whole", async () => {
  const { fill, folder } = await reports();
  const source = String.raw`{\rtf1\ansi\ansicpg1252\deff0{\fonttbl{\f0 Arial;}{\f1\fcharset204 Arial;}}{\*\generator :No:;}\uc2
\pard{\b :It}{\b e\b0 m:x\b \par Bold :Gr\'f6\u223\'3f\'3fe:\par}
{\f1 :\'c8\'ec\'ff:} plain\par
\trowd\cellx2000\intbl Head\cell\row\intbl :Item:\cell\row\pard :Item:}`;
  writeFileSync(join(folder, "t.doc"), source);
  const data = { Größe: "é", Имя: "Я", Lines: [{ Item: "a" }, { Item: "b" }] };
  const { output, unfilled } = await fill(join(folder, "t.doc"), data, join(folder, "out.rtf"));
  const { lines, bold } = opened(output);
  expect([unfilled, lines, bold.join("")]).toEqual([
    [],
    ["ax", "bx", "Bold é", "Я plain", ["Head"], ["a"], ["b"], "a", "b"],
    "abBold é",
  ]);
});

test("in Word, each copy has ids of its own, and both forms of a text box are filled", async () => {
  const { fill, stepwise, folder } = await reports();
  const zip = new AdmZip(template("groups.docx"));
  const box = "<w:txbxContent><w:p><w:r><w:t>:Box:</w:t></w:r></w:p></w:txbxContent>";
  const extras = `<w:bookmarkStart w:id="1" w:name="m"/><w:r><wp:docPr id="1" name="p"/><mc:AlternateContent><mc:Choice Requires="wps">${box}</mc:Choice><mc:Fallback>${box}</mc:Fallback></mc:AlternateContent></w:r>`;
  zip.updateFile(
    "word/document.xml",
    Buffer.from(zip.readAsText("word/document.xml").replace("</w:pPr>", `$&${extras}`)),
  );
  writeFileSync(join(folder, "t.docx"), zip.toBuffer());
  const bodyOf = (path) => new AdmZip(readFileSync(path)).readAsText("word/document.xml");
  const body = bodyOf((await fill(join(folder, "t.docx"), GROUPS)).output);
  expect([body.match(/bookmarkStart/g).length, new Set(body.match(/docPr id="\d+"/g)).size]).toEqual([1, 3]);
  const { step, save } = await stepwise(join(folder, "t.docx"));
  await step("PopulateCell", "Box", "filled");
  expect([await step("Find", "Box"), bodyOf(await save()).match(/filled/g).length]).toEqual([false, 2]);
});
