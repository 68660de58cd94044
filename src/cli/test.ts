import { type Command, ExitStatus, parseFlags, UsageError } from "./command.js";
import { loadCompiler } from "./components.js";

export const run: Command = async (args) => {
  const { positionals } = parseFlags({ args, options: {}, allowPositionals: true });
  if (positionals.length > 1) throw new UsageError("Name one test file or one folder.");
  return (await loadCompiler().runTests(positionals[0] ?? ".")) ? ExitStatus.Done : ExitStatus.Failed;
};
