import { randomFillSync } from "node:crypto";
import type { Duplex } from "node:stream";

const FINAL_TEXT = 0x81;
const MASKED = 0x80;
const MASK_BYTES = 4;
/** More than this is not held back: the other end could be at work on it already. */
const MOST_HELD = 1500;

const keys = Buffer.alloc(4096);
let keysUsed = keys.length;

/**
 * Writes a WebSocket's text messages, so that several share one write to the socket. `ws` makes two writes of each, which
 * takes longer than a call does. It still reads, and writes the frames that control the connection.
 */
export class FrameWriter {
  readonly #socket: Duplex;
  readonly #isOpen: () => boolean;
  readonly #isClient: boolean;
  #texts: string[] = [];
  #held = 0;
  #isReading = false;

  /** @param isClient A client's frames are masked. */
  constructor(socket: Duplex, isOpen: () => boolean, isClient: boolean) {
    this.#socket = socket;
    this.#isOpen = isOpen;
    this.#isClient = isClient;
  }

  /** About how many bytes the system has not taken yet. */
  get unsent(): number {
    return this.#held + this.#socket.writableLength;
  }

  /** Has the answers to what is read at once leave as soon as that is done. Call it once `ws` listens to the socket. */
  flushAfterReads(): void {
    this.#socket.prependListener("data", () => (this.#isReading = true));
    this.#socket.on("data", () => {
      this.#isReading = false;
      this.flush();
    });
  }

  /** It leaves with the others of this tick. */
  sendSoon(text: string): void {
    if (this.#texts.push(text) === 1 && !this.#isReading) process.nextTick(this.flush);
    if ((this.#held += text.length) > MOST_HELD) this.flush();
  }

  /** @param onSent Called once the system has taken it, or the connection has ended. */
  sendNow(text: string, onSent?: () => void): void {
    this.#texts.push(text);
    this.flush(onSent);
  }

  readonly flush = (onSent?: () => void): void => {
    const texts = this.#texts;
    if (texts.length === 0) return;
    this.#texts = [];
    this.#held = 0;
    if (this.#isOpen()) this.#socket.write(this.#framed(texts), onSent);
    else if (onSent) process.nextTick(onSent);
  };

  #framed(texts: string[]): Buffer {
    const lengths = texts.map((text) => Buffer.byteLength(text));
    const extra = this.#isClient ? MASK_BYTES : 0;
    const bytes = Buffer.allocUnsafe(lengths.reduce((sum, length) => sum + headerBytes(length) + extra + length, 0));
    for (let [index, at] = [0, 0]; index < texts.length; index++) {
      const length = lengths[index] as number;
      const header = headerBytes(length);
      bytes[at] = FINAL_TEXT;
      bytes[at + 1] = (header === 2 ? length : header === 4 ? 126 : 127) | (extra && MASKED);
      if (header === 4) bytes.writeUInt16BE(length, at + 2);
      else if (header === 10) bytes.writeBigUInt64BE(BigInt(length), at + 2);
      at += header + extra;
      bytes.write(texts[index] as string, at);
      if (extra) mask(bytes, at, length);
      at += length;
    }
    return bytes;
  }
}

function headerBytes(length: number): number {
  return length < 126 ? 2 : length < 65_536 ? 4 : 10;
}

/** Where in `keys` a new mask stands. */
function nextKey(): number {
  if (keysUsed === keys.length) {
    randomFillSync(keys);
    keysUsed = 0;
  }
  return (keysUsed += MASK_BYTES) - MASK_BYTES;
}

/** Puts a new key before the payload, and applies it. */
function mask(bytes: Buffer, start: number, length: number): void {
  const key = nextKey();
  for (let at = 0; at < MASK_BYTES; at++) bytes[start - MASK_BYTES + at] = keys[key + at] as number;
  for (let at = 0; at < length; at++) (bytes[start + at] as number) ^= keys[key + (at & 3)] as number;
}
