import { cpSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { run, USEFUL } from "./command.js";
import { makeFolder, removeFolder, ROOT, scratch } from "./folders.js";
import { hostedBuiltIns } from "./libraries.js";
import { rpc, serve } from "./server.js";

export const ZOO = join(ROOT, "test/fixtures/components/zoo.ts");

/** Registers a component once for a file of tests. Returns a function that starts a server with a copy of it. */
export function serverWith(source) {
  const original = makeFolder();
  beforeAll(async () => {
    const env = { ...process.env, USEFUL_HOME: original };
    expect(await run(process.execPath, [USEFUL, "register", source], { env })).toMatchObject({ status: 0, err: "" });
  });
  afterAll(() => removeFolder(original));
  return async (options = {}) => {
    const home = scratch();
    cpSync(join(original, "components"), join(home, "components"), { recursive: true });
    const server = await serve(await hostedBuiltIns(), { home, ...options });
    return { ...server, home, session: () => sessionOn(server), status: () => server.call("rpc.status") };
  };
}

/** A WebSocket session that shares no code with the clients. Its calls throw errors as they came. */
export async function sessionOn({ open }) {
  const { socket, send } = await open();
  onTestFinished(() => socket.terminate());
  const waiting = new Map();
  const events = [];
  let last = 0;
  socket.removeAllListeners("message").on("message", (data) => {
    const message = JSON.parse(data);
    if (message.method) events.push(message.params);
    else waiting.get(message.id)(message);
  });
  async function call(method, params?) {
    const id = ++last;
    send(rpc(method, params, id));
    const { result, error } = await new Promise((resolve) => waiting.set(id, resolve));
    if (error) throw error;
    return result;
  }
  return {
    socket,
    events,
    call,
    create: (progId) => call("CreateObject", [progId]),
    use: (reference, member, ...args) => call(`@${reference.$object}.${member}`, args),
    release: (...references) => call("rpc.release", { objects: references.map((one) => one.$object), wait: true }),
    subscribe: (reference, event) => call("rpc.subscribe", [reference.$object, event]),
  };
}
