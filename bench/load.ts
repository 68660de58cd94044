import { readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { crowd, mixedCalls } from "../scripts/loads.js";
import { expectSame, inTurns, verdict } from "./compare.js";
import { connect, folder, Helper, memoryOf, ROOT, serverFile, useful } from "./setting.js";

export async function crowded(): Promise<void> {
  const server = serverFile();
  // In a process of its own, so that the flooder's work is not counted as the server's.
  await using caller = new Helper(process.execPath, "-e", CALLER, join(ROOT, "dist"));
  const alone = await inTurns({ wait: () => caller.ask("") }, 20);
  using others = await crowd(server, 1000);
  const round = async (): Promise<number> => {
    expectSame(await others.callAll(), 998);
    await sleep(200);
    return memoryOf(server.pid, "VmRSS");
  };
  const early = await inTurns({ wait: () => caller.ask(""), memory: round }, 15, 10);
  const late = await inTurns({ wait: () => caller.ask(""), memory: round }, 15, 20);
  verdict(
    "The slowest of 20 calls beside 1,000 connections and a flood, against on a quiet server",
    undefined,
    [...early.wait, ...late.wait],
    alone.wait,
  );
  verdict("The server's memory late in that, against early", 1.2, late.memory, early.memory, "MiB");
}

/** Answers each line with the milliseconds of the slowest of 20 calls. */
const CALLER = `require(process.argv[1]).connect().then(async (app) => {
  for await (const _ of require("node:readline").createInterface(process.stdin)) {
    let slowest = 0;
    for (let count = 0; count < 20; count++) {
      const start = performance.now();
      await app.GetLoWord(1);
      slowest = Math.max(slowest, performance.now() - start);
    }
    console.log(String(slowest));
  }
})`;

export async function soak(): Promise<void> {
  useful("register", join(ROOT, "examples/billing"));
  const { pid } = serverFile();
  const samples = { server: [] as number[], component: [] as number[], descriptors: [] as number[] };
  for (let part = 0; part < 20; part++) {
    await mixedCalls(connect, folder, 50_000);
    const { components } = JSON.parse(useful("status", "--json")) as { components: [{ pid: number }] };
    samples.server.push(memoryOf(pid, "VmRSS"));
    samples.component.push(memoryOf(components[0].pid, "VmRSS"));
    samples.descriptors.push(readdirSync(`/proc/${pid}/fd`).length);
  }
  const flat = (what: string, figures: number[], target: number, unit: string): void =>
    verdict(
      `${what} in the last quarter of a million mixed calls, against the second`,
      target,
      figures.slice(15),
      figures.slice(5, 10),
      unit,
    );
  flat("The server's memory", samples.server, 1.2, "MiB");
  flat("The component's memory", samples.component, 1.2, "MiB");
  flat("The server's file descriptors", samples.descriptors, 1, "open");
}
