import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { run, USEFUL, user } from "./support/command.js";
import { ROOT, writeFiles } from "./support/folders.js";
import { needsCommand } from "./support/hosts.js";
import { testPython } from "./support/python.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm"))].map((match) => match[1]);

/** A user who has installed the package, and with `python` its Python client too. */
function reader(python?) {
  const someone = user();
  const bin = join(someone.folder, "node_modules/.bin");
  mkdirSync(bin, { recursive: true });
  symlinkSync(USEFUL, join(bin, "useful"));
  symlinkSync(ROOT, join(bin, "../useful-automation"));
  const path = [bin, python ? dirname(python) : [], process.env.PATH].flat().join(":");
  const env = { ...someone.env, PATH: path, PYTHONPATH: join(ROOT, "clients/python") };
  return {
    ...someone,
    shell: (script) => run("bash", ["-eo", "pipefail", "-c", script], { cwd: someone.folder, env }),
  };
}

test("the README's shell example prints what it says", async () => {
  expect(await reader().shell(blocks("README.md", "sh")[1])).toEqual({
    status: 0,
    out: expect.stringMatching(/^007\nUsage: useful call GetINI/),
    err: "",
  });
});

test("the curl example prints what it says", async (context) => {
  needsCommand(context, "curl");
  const [script] = blocks("docs/protocol.md", "sh");
  expect(await reader().shell(script)).toEqual({ status: 0, out: script.trim().split("\n# ").at(-1), err: "" });
});

test("each step of the tutorial does what it says", { timeout: 600_000 }, async (context) => {
  const { shell, folder } = reader(testPython(context));
  const steps = [...read("docs/tutorial.md").matchAll(/(?:Save this as `(.*)`:\n\n)?^```(\w+)\n([^]*?)^```/gm)];
  expect(steps.length).toBeGreaterThan(10);
  let last;
  for (const [, file, language, text] of steps) {
    if (file) writeFiles(folder, { [file]: text });
    else if (language === "text") expect(last.out).toBe(text);
    else expect((last = await shell(text)), text).toMatchObject({ status: 0, err: "" });
  }
});

test("the class at the top of the page on components registers", async () => {
  const { useful, folder } = reader();
  writeFiles(folder, { "tally.ts": blocks("docs/components.md", "ts")[0] });
  expect(await useful("register", "tally.ts")).toEqual({
    status: 0,
    out: "Registered Tally: Tally.Counter\n",
    err: "",
  });
});

test("every example in the reference runs", async () => {
  const examples = blocks("docs/api.md", "sh");
  expect(examples.length).toBeGreaterThan(5);
  expect(await reader().shell(examples.join(""))).toMatchObject({ status: 0, err: "" });
});

test.each(["README.md", "docs/typescript.md"])("the script in %s prints what its comments say", async (page) => {
  const { node, folder, shell } = reader();
  await shell("useful new Shop && useful register Shop");
  const script = blocks(page, "js").join("");
  writeFileSync(join(folder, "example.mjs"), script);
  const promised = [...script.matchAll(/console\.log.*; \/\/ (.*\n)/g)].map((match) => match[1]).join("");
  expect(await node(["example.mjs"])).toEqual({ status: 0, out: promised, err: "" });
});

test.each(PAGES)("the links in %s lead somewhere", (page) => {
  const anchors = (target) =>
    [...read(target).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchors(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
