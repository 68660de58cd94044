import { extname, join } from "node:path";
import { sessionOn } from "./components.js";
import { hostedBuiltIns } from "./libraries.js";
import { serve } from "./server.js";

/** A server, with short ways to its reports. Outputs go to its folder. */
export async function reports() {
  const server = await serve(await hostedBuiltIns());
  const outputFor = (template) =>
    join(server.folder, `out${extname(template).replace(/l?tx$/, (end) => (end === "ltx" ? "lsx" : "cx"))}`);
  async function fill(template, data, output = outputFor(template)) {
    return { output, unfilled: await server.call("FillReport", [template, output, data]) };
  }
  async function stepwise(template) {
    const session = await sessionOn(server);
    const report = await session.create("Useful.Report");
    const step = (member, ...args) => session.use(report, member, ...args);
    await step("OpenOutputMedium", template);
    return { step, save: async () => (await step("SaveAs", outputFor(template)), outputFor(template)) };
  }
  return { ...server, fill, stepwise };
}
