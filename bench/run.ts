// Measures the built package, as ratios within one run. docs/performance.md has the method and the figures.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type * as Useful from "../src/index.js";
import { calc } from "./calc.js";
import { compare, timed } from "./compare.js";
import { componentCall } from "./component.js";
import { pythonCall } from "./python.js";

const DIST = join(__dirname, "..", "dist");
const folder = mkdtempSync(join(tmpdir(), "useful-bench-"));
const home = join(folder, "home");
// The first two can slow the start of every Node process many times over, which would flatter the ratio.
const env = {
  ...process.env,
  NODE_EXTRA_CA_CERTS: undefined,
  NODE_OPTIONS: undefined,
  USEFUL_URL: "",
  USEFUL_HOME: home,
};

const node = (...args: string[]): string =>
  execFileSync(process.execPath, args, { env, cwd: folder, encoding: "utf8" });
const useful = (...args: string[]): string => node(join(DIST, "useful.js"), ...args);

function expectSame(got: string, wanted: string): void {
  if (got !== wanted) throw new Error(`Got ${JSON.stringify(got)} instead of ${JSON.stringify(wanted)}.`);
}

function commandLine(): Promise<boolean> {
  useful("call", "WriteINI", "Main", "Zip", "007", "app.ini");
  return compare({
    name: "useful call GetINI, with a running server, against node -e 0",
    target: 1.5,
    rounds: 60,
    work: () => timed(() => expectSame(useful("call", "GetINI", "Main", "Zip", "", "app.ini"), "007\n")),
    baseline: () => timed(() => node("-e", "0")),
  });
}

async function repeatedRead(): Promise<boolean> {
  const app = await (require(DIST) as typeof Useful).connect({ home });
  const keys = Array.from({ length: 50_000 }, (_, index) => `Key${index}=Value${index}\n`).join("");
  const read = (file: string): Promise<number> =>
    timed(async () => expectSame(await app.GetINI("Main", "Key49999", "", join(folder, file)), "Value49999"));
  writeFileSync(join(folder, "same.ini"), `[Main]\n${keys}`);
  await read("same.ini");
  await sleep(200);
  let edits = 0;
  const met = await compare({
    name: "GetINI on an unchanged 1 MB file, against the same just after a change",
    target: 0.1,
    rounds: 40,
    // The second of two, so that collecting the other side's garbage is not counted here.
    work: () => read("same.ini").then(() => read("same.ini")),
    baseline: () => {
      writeFileSync(join(folder, "changed.ini"), `;${edits++}\n[Main]\n${keys}`);
      return read("changed.ini");
    },
  });
  await app.close();
  return met;
}

const BENCHMARKS = {
  command: commandLine,
  read: repeatedRead,
  component: () => componentCall(home, useful),
  python: () => pythonCall(env),
  calc: () => calc(folder, env),
};

async function main(): Promise<void> {
  console.log(`Node ${process.version} on ${cpus().length} x ${cpus()[0]?.model ?? "unknown processor"}`);
  try {
    useful("start");
    const asked = process.argv.slice(2);
    for (const [name, measure] of Object.entries(BENCHMARKS)) {
      if ((asked.length === 0 || asked.includes(name)) && !(await measure())) process.exitCode = 1;
    }
  } finally {
    useful("stop");
    rmSync(folder, { recursive: true });
  }
}

void main();
