// What the commands on components share.
import { join } from "node:path";
import { type Response, resultOf } from "../base/endpoint.js";
import { quote } from "../base/errors.js";
import { greetPublished } from "../base/greeting.js";
import type * as Compiler from "../components/compiler/index.js";
import { registeredNames } from "../components/registry.js";
import { suggestion } from "../typelib/names.js";
import { UsageError } from "./command.js";

export function loadCompiler(): typeof Compiler {
  return require(join(__dirname, "compiler.js")) as typeof Compiler;
}

/** Has the state folder's server, if one runs, take up what is stored. */
export async function tellServer(home: string): Promise<void> {
  const server = await greetPublished(home, "Name");
  if (!server) return;
  resultOf((await server.endpoint.post(JSON.stringify({ jsonrpc: "2.0", id: 0, method: "rpc.reload" }))) as Response);
  server.endpoint.close();
}

export function notRegistered(home: string, name: string): UsageError {
  return new UsageError(`No component ${quote(name)} is registered.${suggestion(name, registeredNames(home))}`);
}
