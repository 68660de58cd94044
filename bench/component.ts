import { join } from "node:path";
import type * as Useful from "../src/index.js";
import { compare, timed } from "./compare.js";

const CALLS = 1000;

/** @param useful Runs the command. */
export async function componentCall(home: string, useful: (...args: string[]) => string): Promise<boolean> {
  useful("register", join(__dirname, "..", "examples", "billing"));
  const app = await (require(join(__dirname, "..", "dist")) as typeof Useful).connect({ home });
  const tax = (await app.CreateObject("Billing.Tax")) as unknown as { Gross(Net: number): Promise<number> };
  const round = (call: () => Promise<number>, wanted: number): Promise<number> =>
    timed(async () => {
      for (let count = 0; count < CALLS; count++) if ((await call()) !== wanted) throw new Error("A wrong result.");
    });
  const met = await compare({
    name: `${CALLS} calls of a component's method, against as many of GetLoWord`,
    target: 2.5,
    rounds: 40,
    work: () => round(() => tax.Gross(100), 120),
    baseline: () => round(() => app.GetLoWord(65_537), 1),
  });
  await app.close();
  return met;
}
