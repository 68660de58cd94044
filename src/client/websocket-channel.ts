import { once } from "node:events";
import type { Socket } from "node:net";
import { JSONRPCClient, type JSONRPCResponse } from "json-rpc-2.0";
import { WebSocket } from "ws";
import { DESKTOP_HEADER, desktopHeader } from "../base/caller-desktop.js";
import { disconnected, type Endpoint, resultOf, unavailable } from "../base/endpoint.js";
import { messageOf } from "../base/errors.js";
import { type Channel, type Params, requestText } from "./channel.js";

const OPEN_WITHIN_MS = 10_000;

/** Calls over a WebSocket, which is one session. It keeps the program alive only while a call is unanswered or it is held. */
export class WebSocketChannel implements Channel {
  /** Gets the `params` of each `rpc.event`. */
  onEvent: ((params: unknown) => void) | undefined;
  /** Told when the connection has ended, unless by `close`. */
  onBroken: (() => void) | undefined;
  /** Told when `close` has ended the connection. */
  onClosed: (() => void) | undefined;
  readonly #webSocket: WebSocket;
  readonly #matcher = new JSONRPCClient<string>((_, json) => this.#send(json));
  readonly #unanswered = new Set<PromiseLike<unknown>>();
  #socket: Socket | undefined;
  #lastId = 0;
  #holds = 0;
  #corked = false;
  #closing = false;

  private constructor(webSocket: WebSocket) {
    this.#webSocket = webSocket;
    webSocket.on("upgrade", ({ socket }) => (this.#socket = socket));
    webSocket.on("message", (data: Buffer) => this.#receive(data));
    webSocket.on("close", () => {
      this.#matcher.rejectAllPendingRequests("");
      (this.#closing ? this.onClosed : this.onBroken)?.();
    });
    webSocket.on("error", () => undefined); // "close" follows.
  }

  static async open(endpoint: Endpoint): Promise<WebSocketChannel> {
    const { url, token, named = false } = endpoint.address;
    const headers = { Authorization: `Bearer ${token}`, [DESKTOP_HEADER]: desktopHeader(named) };
    // No limit on an answer: a value is never cut short, and an INI file can be larger than a request.
    const options = { headers, handshakeTimeout: OPEN_WITHIN_MS, maxPayload: 0 };
    const channel = new WebSocketChannel(new WebSocket(url.href.replace(/^http/, "ws"), options));
    try {
      await once(channel.#webSocket, "open");
    } catch (error) {
      throw unavailable(url, messageOf(error));
    } finally {
      // Not sooner: until now, the greeting's connection has shown the server that it is in use.
      endpoint.close();
    }
    channel.#socket?.unref();
    return channel;
  }

  get open(): boolean {
    return this.#webSocket.readyState === WebSocket.OPEN;
  }

  async request(method: string, params: Params): Promise<unknown> {
    const id = ++this.#lastId;
    const json = requestText(id, method, params);
    if (!this.open) throw disconnected();
    const answered = this.#matcher.requestAdvanced({ jsonrpc: "2.0", id, method }, json);
    this.#unanswered.add(answered);
    this.hold();
    const response = await answered;
    this.#unanswered.delete(answered);
    this.letGo();
    // The server sends no error 0. That is what the matcher gives to the calls that a closed socket leaves behind.
    if (response.error?.code === 0) throw disconnected();
    return resultOf(response);
  }

  /** Keeps the program alive until `letGo` has been called as often. */
  hold(): void {
    if (this.#holds++ === 0) this.#socket?.ref();
  }

  letGo(): void {
    if (--this.#holds === 0) this.#socket?.unref();
  }

  /** Waits for the calls that have been made. */
  async close(): Promise<void> {
    this.#closing = true;
    await Promise.all(this.#unanswered);
    if (this.#webSocket.readyState === WebSocket.CLOSED) return;
    this.hold();
    await new Promise((resolve) => this.#webSocket.once("close", resolve).close());
  }

  /** A lone call leaves at once. Those made while another is in flight share one write to the socket. */
  #send(json: string): void {
    if (!this.#corked && this.#unanswered.size > 0) {
      this.#corked = true;
      this.#socket?.cork();
      process.nextTick(() => {
        this.#corked = false;
        this.#socket?.uncork();
      });
    }
    this.#webSocket.send(json);
  }

  #receive(data: Buffer): void {
    try {
      const message = JSON.parse(data.toString()) as JSONRPCResponse | { method: string; params: unknown };
      if (!("method" in message)) this.#matcher.receive(message);
      else if (message.method === "rpc.event") this.onEvent?.(message.params);
    } catch {
      this.#webSocket.terminate();
    }
  }
}
