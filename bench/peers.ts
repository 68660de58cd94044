// Each peer as a server and as its own client, with the one method that Useful's GetLoWord is. Their types are not
// installed with the project, so those of the few members that are used stand here.
import { once } from "node:events";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import type * as Ws from "ws";

export type Call = (dWord: number) => Promise<number>;

interface Peer {
  /** Resolves with its port. */
  serve: () => Promise<number>;
  connect: (url: string) => Promise<Call>;
}

type Callback = (error: unknown, result?: unknown) => void;

export const PACKAGES = join(__dirname, "peer-packages");
const load = createRequire(join(PACKAGES, "package.json"));
const LOOPBACK = { host: "127.0.0.1", port: 0 };
const ws = (): typeof Ws => load("ws") as typeof Ws;
const loWord = (dWord: number): number => (dWord << 16) >> 16;

async function portOf(server: Ws.WebSocketServer): Promise<number> {
  await once(server, "listening");
  return (server.address() as AddressInfo).port;
}

async function opened(url: string): Promise<Ws.WebSocket> {
  const socket = new (ws().WebSocket)(url);
  await once(socket, "open");
  return socket;
}

/** It parses nothing, and sends back a message as long as a call is. */
const echo: Peer = {
  serve() {
    const server = new (ws().WebSocketServer)(LOOPBACK);
    server.on("connection", (socket) => socket.on("message", (data: Buffer) => socket.send(data, { binary: false })));
    return portOf(server);
  },
  async connect(url) {
    const socket = await opened(url);
    const message = JSON.stringify({ jsonrpc: "2.0", id: 1000, method: "Application.GetLoWord", params: [65_537] });
    let answered = (): void => undefined;
    socket.on("message", () => answered());
    return (dWord) =>
      new Promise((resolve) => {
        answered = () => resolve(loWord(dWord));
        socket.send(message);
      });
  },
};

interface RpcWebSockets {
  Server: new (options: object) => {
    wss: Ws.WebSocketServer;
    register(name: string, method: (params: [number]) => number): void;
  };
  Client: new (
    url: string,
    options: object,
  ) => { on(event: string, listener: () => void): void; call(name: string, params: [number]): Promise<number> };
}

const rpcWebSockets: Peer = {
  serve() {
    const server = new (load("rpc-websockets") as RpcWebSockets).Server(LOOPBACK);
    server.register("GetLoWord", ([dWord]) => loWord(dWord));
    return portOf(server.wss);
  },
  async connect(url) {
    const client = new (load("rpc-websockets") as RpcWebSockets).Client(url, { reconnect: false });
    await new Promise<void>((resolve) => client.on("open", resolve));
    return (dWord) => client.call("GetLoWord", [dWord]);
  },
};

interface Jayson {
  Server: new (methods: Record<string, (params: [number], done: Callback) => void>) => {
    websocket(options: object): void;
  };
  Client: { websocket(options: object): { request(name: string, params: [number], done: Callback): void } };
}

const jayson: Peer = {
  serve() {
    const wss = new (ws().WebSocketServer)(LOOPBACK);
    new (load("jayson") as Jayson).Server({ GetLoWord: ([dWord], done) => done(null, loWord(dWord)) }).websocket({
      wss,
    });
    return portOf(wss);
  },
  async connect(url) {
    const client = (load("jayson") as Jayson).Client.websocket({ ws: await opened(url) });
    return (dWord) =>
      new Promise((resolve) =>
        client.request("GetLoWord", [dWord], (_, answer) => resolve((answer as { result: number }).result)),
      );
  },
};

interface CapnWeb {
  RpcTarget: new () => object;
  newWebSocketRpcSession(socket: Ws.WebSocket, main?: object): { GetLoWord: Call };
}

/** It expects a browser's global. */
const capnWeb = (): CapnWeb => (Object.assign(globalThis, { WebSocket: ws().WebSocket }), load("capnweb") as CapnWeb);

const capnweb: Peer = {
  serve() {
    class Words extends capnWeb().RpcTarget {
      GetLoWord(dWord: number): number {
        return loWord(dWord);
      }
    }
    const server = new (ws().WebSocketServer)(LOOPBACK);
    server.on("connection", (socket) => capnWeb().newWebSocketRpcSession(socket, new Words()));
    return portOf(server);
  },
  async connect(url) {
    const words = capnWeb().newWebSocketRpcSession(await opened(url));
    return (dWord) => words.GetLoWord(dWord);
  },
};

export const PEERS = { echo, "rpc-websockets": rpcWebSockets, jayson, capnweb };
export type PeerName = keyof typeof PEERS;
