import { execFileSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { pythonWith } from "../scripts/python-tools.js";
import { inTurns, verdict } from "./compare.js";
import { env, Helper, ROOT } from "./setting.js";

/** D-Bus and UNO are the system's packages, so all sides run in the system's Python. */
const SYSTEM_PYTHON = "/usr/bin/python3";

export async function python(): Promise<void> {
  const where = "import sysconfig; print(sysconfig.get_path('purelib'))";
  const packages = execFileSync(pythonWith(ROOT, "bench/requirements.txt"), ["-c", where], { encoding: "utf8" }).trim();
  await using helper = new Helper(
    "env",
    `PYTHONPATH=${env.PYTHONPATH}${delimiter}${packages}`,
    SYSTEM_PYTHON,
    join(__dirname, "python_calls.py"),
  );
  const side = (name: string) => (): Promise<number> => helper.ask(name);
  const { useful, ...peers } = await inTurns(
    { useful: side("useful"), RPyC: side("rpyc"), Pyro5: side("pyro"), "D-Bus": side("dbus"), UNO: side("uno") },
    40,
    5,
  );
  for (const [name, figures] of Object.entries(peers)) {
    verdict(
      `One call from Python, against ${name}`,
      ["RPyC", "Pyro5"].includes(name) ? 1 : 1 / 1.5,
      useful,
      figures,
      "µs",
    );
  }
}
