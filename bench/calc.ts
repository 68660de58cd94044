import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { builtInLibrary } from "../scripts/built-in-library.js";
import { flatOds } from "../scripts/flat-ods.js";
import { runMacros } from "../scripts/libreoffice.js";
import { emitters } from "../src/generate/clients.js";
import { verdict } from "./compare.js";
import { env, folder } from "./setting.js";

const ROUNDS = 3;
const SMALL_REPLY_KEYS = 12_500;

/** Each line that it writes is a name, milliseconds, and something of the result to check. */
const MACRO = `Option VBASupport 1
Sub Main()
    Dim App As New UsefulApplication, Sheet As Object, Round, Started, Row, Formulas(9999), File, Size, Content
    Set Sheet = ThisComponent.Sheets.getByIndex(0)
    For Row = 0 To 9999
        Formulas(Row) = Array("=USEFULGETINI(""Main"";A" & (Row + 1) & ";"""";""lookups.ini"")")
    Next
    File = FreeFile
    Open "${folder}/times" For Output As #File
    For Round = 1 To ${ROUNDS}
        Started = GetSystemTicks()
        Sheet.getCellRangeByName("B1:B10000").setFormulaArray Formulas
        Finish File, "cells", Started, Sheet.getCellRangeByName("B1:B10000")
        Started = GetSystemTicks()
        Sheet.getCellRangeByName("B1:B10000").setArrayFormula "=USEFULGETINI(""Main"";A1:A10000;"""";""lookups.ini"")"
        Finish File, "range", Started, Sheet.getCellRangeByName("B1:B10000")
        For Each Size In Array("small", "large")
            Started = GetSystemTicks()
            Set Content = App.ReadINI(Size & ".ini")
            Print #File, Size & " " & (GetSystemTicks() - Started) & " " & Content.Item("Main").Count
        Next
    Next
    Close #File
    MkDir "${folder}/done"
End Sub

Sub Finish(File, Label, Started, Range)
    Dim Data, Took, Row, Good
    Data = Range.getDataArray()
    Took = GetSystemTicks() - Started
    For Row = 0 To 9999
        If Data(Row)(0) = "Value" & Row Then Good = Good + 1
    Next
    Print #File, Label & " " & Took & " " & Good
    Range.clearContents 1023
End Sub`;

export async function calc(): Promise<void> {
  const counts = { lookups: 10_000, small: SMALL_REPLY_KEYS, large: SMALL_REPLY_KEYS * 4 };
  for (const [name, length] of Object.entries(counts)) {
    writeFileSync(
      join(folder, `${name}.ini`),
      `[Main]\n${Array.from({ length }, (_, at) => `Key${at}=Value${at}\n`).join("")}`,
    );
  }
  const workbook = join(folder, "bench.fods");
  const modules = { Bench: MACRO, ...emitters.libreoffice(builtInLibrary(), join(__dirname, "../clients")) };
  writeFileSync(workbook, flatOds({ modules, rows: Array.from({ length: counts.lookups }, (_, at) => [`Key${at}`]) }));
  await runMacros({
    profile: join(folder, "profile"),
    workbook,
    macros: ["Bench.Main"],
    doneFile: join(folder, "done"),
    env,
    seconds: 900,
  });

  const lines = readFileSync(join(folder, "times"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(" "));
  const times = (label: string, count: number): number[] =>
    lines.flatMap(([name, took, good]) => {
      if (name === label && Number(good) !== count)
        throw new Error(`Of ${count} results of ${label}, ${good} are right.`);
      return name === label ? Number(took) : [];
    });
  const [range, cells] = [times("range", counts.lookups), times("cells", counts.lookups)];
  verdict("10,000 GetINI lookups in Calc as one range, against cell by cell", 0.1, range, cells);
  const [large, small] = [times("large", counts.large), times("small", counts.small)];
  verdict("A 1.1 MB ReadINI reply in LibreOffice Basic, against one a quarter as long", 6, large, small);
}
