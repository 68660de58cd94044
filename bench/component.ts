import { join } from "node:path";
import { inTurns, perCall, verdict } from "./compare.js";
import { connect, ROOT, useful } from "./setting.js";

export async function component(): Promise<void> {
  useful("register", join(ROOT, "examples/billing"));
  await using app = await connect();
  const tax = await app.CreateObject("Billing.Tax");
  const { own, builtIn } = await inTurns(
    {
      own: () => perCall(1000, () => tax.call("Gross", [100]), 120),
      builtIn: () => perCall(1000, () => app.GetLoWord(65_537), 1),
    },
    40,
  );
  verdict("A call of a component's method, against one of GetLoWord", 2.5, own, builtIn, "µs");
}
