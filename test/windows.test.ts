// The built command on Windows' own Node, under Wine: paths, code pages and the Win32 calls.
import { chmodSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/folders.js";
import { onDriveZ, windowsMachine } from "./support/wine.js";

const { work, wine, node, useful } = windowsMachine();
const call = (...args) => useful("call", ...args).text;
const bytesOf = (name) => readFileSync(join(work, name));

test("a call starts the server, and a new file has CRLF", () => {
  expect(useful("call", "WriteINI", "Main", "Zip", "007", "app.ini")).toEqual({ status: 0, text: "" });
  expect(call("GetINI", "main", "zip", "", "c:/my work/APP.INI")).toBe("007");
  expect(String(bytesOf("app.ini"))).toBe("[Main]\r\nZip=007\r\n");
  expect(call("WriteINI", "s", "k", "v", "\\none\\a.ini")).toBe(
    "useful: Cannot write C:\\none\\a.ini: the folder C:\\none does not exist. (error 76)",
  );
});

test("new text is in the system's code page, or in UTF-16 when that cannot hold it", () => {
  call("WriteINI", "s", "k", "é", "western.ini");
  call("WriteINI", "s", "k", "日本", "wide.ini");
  expect(bytesOf("western.ini")).toEqual(Buffer.from("[s]\r\nk=é\r\n", "latin1"));
  expect(bytesOf("wide.ini")).toEqual(Buffer.from("\ufeff[s]\r\nk=日本\r\n", "utf16le"));
  expect(call("WriteINI", "s", "k", "日本", "western.ini")).toMatch(/Encoding.*error 1001/);
});

test("Windows' own profile function reads what Useful wrote", () => {
  const script = `const read = require(${JSON.stringify(onDriveZ(join(ROOT, "node_modules/koffi")))}).load("kernel32.dll")
      .func("uint32 GetPrivateProfileStringW(str16, str16, str16, void *, uint32, str16)");
    const buffer = Buffer.alloc(200);
    console.log(JSON.stringify(process.argv.slice(1).map((file) => buffer.toString("utf16le", 0, 2 * read("s", "k", "", buffer, 100, file)))));`;
  const values = [" padded ", "Größe;#", "Ж😀"];
  const files = values.map((_, n) => `C:\\My Work\\shared${n}.ini`);
  values.forEach((value, n) => call("WriteINI", "s", "k", value, files[n]));
  expect(JSON.parse(node("-e", script, ...files).text)).toEqual(values);
});

test("a hidden file stays hidden, and a read-only one is refused", () => {
  for (const name of ["hidden.ini", "locked.ini"]) writeFileSync(join(work, name), "[s]\r\nk=old\r\n");
  wine("attrib", "+h", "hidden.ini");
  chmodSync(join(work, "locked.ini"), 0o444);
  expect(call("WriteINI", "s", "k", "new", "hidden.ini")).toBe("");
  expect([String(bytesOf("hidden.ini")), wine("attrib", "hidden.ini").text]).toEqual([
    "[s]\r\nk=new\r\n",
    expect.stringMatching(/\bH\b/),
  ]);
  expect(call("WriteINI", "s", "k", "new", "locked.ini")).toMatch(/read-only.*error 70/);
  expect(readdirSync(work).filter((name) => name.includes("useful"))).toEqual([]);
});

test("the system's names are Windows' own", () => {
  expect(call("GetWindowsVersion")).toMatch(/Windows 10.* \(version 10\.0\./);
  expect(call("GetWinDir", "true")).toBe("C:\\windows\\");
  writeFileSync(join(work, "a long name.text"), "k=v");
  const short = call("GetShortName", "a long name.text");
  expect(short).toMatch(/^C:(\\[^ \\.]{1,8}){2}\.TEX$/);
  expect(call("GetINI", "", "k", "", short)).toBe("v");
  expect(call("FileExists", "*.TEXT")).toBe("true");
});

test("the formats are those that the user has chosen in Windows, and any name can have settings", () => {
  useful("stop");
  wine("reg", "add", "HKCU\\Control Panel\\International", "/v", "sShortDate", "/d", "yyyy~MM~dd", "/f");
  expect([call("App.ShortDateFormat"), call("App.DecimalSeparator")]).toEqual(["yyyy~MM~dd", "."]);
  expect([call("SaveSetting", "con", "s", "k", "v"), call("GetSetting", "CON", "s", "k")]).toEqual(["", "v"]);
});

test("the TypeScript client connects", () => {
  const script = `require(${JSON.stringify(onDriveZ(ROOT))}).connect().then(async (app) => console.log(await app.FolderExists(".")))`;
  expect(node("-e", script)).toEqual({ status: 0, text: "true" });
});

test("--allow ignores case, and holds against .. and other drives", () => {
  expect(useful("stop").status).toBe(0);
  expect(useful("start", "--allow", ".").status).toBe(0);
  expect(call("FileExists", "c:\\MY WORK\\none.ini")).toBe("false");
  for (const path of ["C:\\My Work\\none\\..\\..\\a.ini", "Z:\\a.ini"])
    expect(call("FileExists", path)).toMatch(/error 70/);
  expect(useful("stop").text).toBe("Useful has stopped.");
});
