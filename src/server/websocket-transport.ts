import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { WebSocket, WebSocketServer } from "ws";
import { desktopHeaderOf } from "../base/caller-desktop.js";
import { ErrorCode, UsefulError } from "../base/errors.js";
import { limits, MiB } from "../base/limits.js";
import { messageTooLarge } from "../base/message-limits.js";
import { errorText, eventText, NO_ID, parseMessage } from "./envelope.js";
import type { Rejection } from "./guard.js";
import { SESSION_ENDED, type Sessions } from "./sessions.js";

const GOING_AWAY = 1001;
const MESSAGE_TOO_BIG = 1009;
/** Past this many unsent bytes, the session waits for the client to read. */
const MOST_UNSENT = MiB;
/** Past this much unanswered work, the socket is no longer read. A message counts for at least a KiB. */
const MOST_QUEUED = 4 * MiB;

/** `ws` closes on an oversized message without a word, so the error that a caller can read is sent first. */
class ExplainingSocket extends WebSocket {
  override close(code?: number, reason?: string | Buffer): void {
    if (code === MESSAGE_TOO_BIG && this.readyState === this.OPEN) this.send(errorText(NO_ID, messageTooLarge()));
    super.close(code, reason);
  }
}

/** JSON-RPC over WebSocket, for upgrades that the guard has let in. Each connection is a session. */
export class WebSocketTransport {
  readonly #sessions: Sessions;
  readonly #server = new WebSocketServer({
    noServer: true,
    maxPayload: limits.messageBytes,
    // The envelope checks it, and answers with a parse error rather than closing.
    skipUTF8Validation: true,
    WebSocket: ExplainingSocket,
  });

  constructor(sessions: Sessions) {
    this.#sessions = sessions;
    this.#server.on("wsClientError", ({ message }, socket) => {
      const error = new UsefulError(ErrorCode.InvalidRequest, `The WebSocket handshake is wrong: ${message}.`);
      rejectUpgrade(socket, { status: 400, error, headers: { "Sec-WebSocket-Version": "13" } });
    });
  }

  accept(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    this.#server.handleUpgrade(request, socket, head, (client) => this.#serve(client, request));
  }

  /** Drops clients that are not reading, whose sessions would wait for ever. */
  dropStalled(): void {
    for (const client of this.#server.clients) if (client.bufferedAmount > 0) client.terminate();
  }

  close(): void {
    for (const client of this.#server.clients) client.close(GOING_AWAY, "The server has stopped.");
  }

  #serve(client: WebSocket, request: IncomingMessage): void {
    const session = this.#sessions.open("websocket");
    session.desktop = desktopHeaderOf(request);
    session.events.sink = (event) => {
      const text = eventText(event);
      const hasRoom = client.bufferedAmount + text.length <= MOST_UNSENT;
      client.send(text, hasRoom ? undefined : () => session.events.flush());
      return hasRoom;
    };
    let queued = 0;
    client.on("message", (bytes: Buffer) => {
      const weight = Math.max(bytes.length, 1024);
      queued += weight;
      session.submit(parseMessage(bytes), (answer) => {
        queued -= weight;
        if (client.isPaused && queued + client.bufferedAmount <= MOST_QUEUED) client.resume();
        if (answer === undefined) return undefined;
        if (client.bufferedAmount + answer.length <= MOST_UNSENT) return void client.send(answer);
        return new Promise((resolve) => {
          client.send(answer, () => {
            if (queued <= MOST_QUEUED) client.resume();
            resolve();
          });
        });
      });
      if (queued + client.bufferedAmount > MOST_QUEUED) client.pause();
    });
    client.on("close", () => session.end(SESSION_ENDED));
    client.on("error", () => undefined); // `ws` closes the connection, which ends the session.
  }
}

export function rejectUpgrade(socket: Duplex, { status, error, headers }: Rejection): void {
  const body = errorText(NO_ID, error);
  const fields = {
    Connection: "close",
    "Content-Type": "application/json; charset=utf-8",
    "Content-Length": Buffer.byteLength(body),
    ...headers,
  };
  const lines = Object.entries(fields).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.on("error", () => socket.destroy());
  socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status] ?? ""}\r\n${lines.join("")}\r\n${body}`, () =>
    socket.destroy(),
  );
}
