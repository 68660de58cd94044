import { randomBytes } from "node:crypto";
import { type BigIntStats, constants, ftruncateSync, renameSync, statSync, writeSync } from "node:fs";
import { access, type FileHandle, open, unlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ErrorCode, systemCode } from "../base/errors.js";
import { splitPath } from "../base/path-text.js";
import { copyLinuxAttributes, isOpenForWriting } from "../desktop/linux.js";
import { copyWindowsMetadata } from "../desktop/win32.js";
import { Draft } from "./draft.js";
import { FileProblem } from "./file-errors.js";
import { type FileContent, readFileContent, sameStamp } from "./read-file.js";
import { resolveLinks } from "./real-path.js";

const ATTEMPTS = 25;
const SAVE_WITHIN_MS = 2000;

/** Gets the present bytes, or nothing for a missing file. Returns the new bytes, or nothing to leave the file alone. */
export type Change = (bytes: Buffer | undefined) => Buffer | undefined | Promise<Buffer | undefined>;

/**
 * Changes a file atomically, and returns once that is on disk. Mode, owner, access lists and links are kept.
 * When another program writes meanwhile, `change` is called again on what that program wrote.
 */
export async function updateFile(path: string, limit: number, change: Change): Promise<void> {
  let draft: Draft | undefined;
  let sharedLock: Draft | undefined;
  try {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const before = await readSaved(path, limit);
      if (before && before.stats.nlink > 1n && !sharedLock) {
        // A draft beside the file locks only one of its names.
        sharedLock = await Draft.open(join(tmpdir(), `${before.stats.dev}-${before.stats.ino}`), 0o600);
        continue;
      }
      const bytes = await change(before?.bytes);
      if (!bytes) return;
      if (splitPath(path).name === "") throw new FileProblem(ErrorCode.BadFileName, "the name ends in a slash");
      const target = await resolveLinks(path);
      if (before) await checkWritable(target, before.stats);
      if (before?.bytes.equals(bytes)) return;

      // Kept across attempts: whoever holds the draft cannot be overtaken by another Useful process again.
      draft ??= await Draft.open(target, before ? 0o600 : 0o666);
      const outcome = await commit({ target, draft, before, bytes, limit });
      if (outcome === "done") return;
      if (outcome === "draft lost") {
        await draft.discard();
        draft = undefined;
      }
      await sleep(attempt * 8);
    }
    throw new FileProblem(ErrorCode.FileBusy, "another program holds it or keeps changing it. Try again");
  } finally {
    await draft?.discard();
    await sharedLock?.discard();
  }
}

/** Many programs save by emptying a file and filling it later. To replace it in between would lose all that they save. */
async function readSaved(path: string, limit: number): Promise<FileContent | undefined> {
  for (;;) {
    const content = await readFileContent(path, limit);
    if (content?.bytes.length !== 0 || Math.abs(Date.now() - Number(content.stats.mtimeMs)) > SAVE_WITHIN_MS)
      return content;
    const handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK).catch(() => undefined);
    const saving = handle && isOpenForWriting(handle.fd);
    await handle?.close();
    if (!saving) return content;
    await sleep(10);
  }
}

interface Update {
  target: string;
  draft: Draft;
  before: FileContent | undefined;
  bytes: Buffer;
  limit: number;
}

type Outcome = "done" | "again" | "draft lost";

async function commit(update: Update): Promise<Outcome> {
  const { target, draft, before } = update;
  if (before && (before.stats.nlink > 1n || !(await copyMetadata(target, before.stats, draft)))) {
    return commitInPlace(update, before);
  }
  await draft.fill(update.bytes);
  if (!(await isUnchanged(update))) return "again";
  try {
    // Synchronous, so that only microseconds lie between the last look and the rename. Other programs take no lock.
    if (!sameStamp(before?.stats, statSync(target, { bigint: true, throwIfNoEntry: false }))) return "again";
    renameSync(draft.path, target);
  } catch (error) {
    const code = systemCode(error);
    if (code === "ENOENT") return "draft lost";
    // Windows refuses while a virus scanner, an indexer or a reader has the file open.
    if (process.platform === "win32" && ["EPERM", "EACCES", "EBUSY"].includes(code)) return "again";
    // The file is a mount point, as a single file in a container often is.
    if (before && ["EBUSY", "EXDEV"].includes(code)) return commitInPlace(update, before);
    throw error;
  }
  await syncFolder(target);
  return "done";
}

/**
 * For a file that a rename would cut off from its hard links, its owner or its mount. This is the one write that is
 * not atomic, so the old content is on disk in a backup for as long as the file is in doubt.
 */
async function commitInPlace(update: Update, before: FileContent): Promise<Outcome> {
  const handle = await open(update.target, "r+");
  const backup = `${update.target}.${randomBytes(3).toString("hex")}.useful-backup`;
  let inDoubt = false;
  try {
    await writeFile(backup, before.bytes, { flag: "wx", mode: 0o600, flush: true });
    await syncFolder(backup);
    if (!(await isUnchanged(update))) return "again";
    inDoubt = true;
    try {
      await overwrite(handle, update.bytes);
    } catch (error) {
      await overwrite(handle, before.bytes).catch(() => {
        throw new FileProblem(ErrorCode.DeviceError, `the write failed half-way. The old content is in ${backup}`);
      });
      inDoubt = false;
      throw error;
    }
    inDoubt = false;
    return "done";
  } finally {
    await handle.close();
    if (!inDoubt) await unlink(backup).catch(() => undefined);
  }
}

/** The two steps are synchronous, so that no read by this process can fall between them unnoticed. */
async function overwrite(handle: FileHandle, bytes: Buffer): Promise<void> {
  for (let at = 0; at < bytes.length;) at += writeSync(handle.fd, bytes, at, bytes.length - at, at);
  ftruncateSync(handle.fd, bytes.length);
  await handle.sync();
}

async function isUnchanged({ target, before, limit }: Update): Promise<boolean> {
  const now = await readFileContent(target, limit);
  return before && now ? sameStamp(before.stats, now.stats) && before.bytes.equals(now.bytes) : before === now;
}

/** A rename needs no right to the file itself, and root may write anything, so the file's wish is checked here. */
async function checkWritable(target: string, stats: BigIntStats): Promise<void> {
  if ((stats.mode & 0o222n) === 0n) {
    throw new FileProblem(ErrorCode.PermissionDenied, "the file is read-only. Make it writable first");
  }
  await access(target, constants.W_OK);
}

/** False when the draft cannot be made to look like the file. */
async function copyMetadata(target: string, stats: BigIntStats, draft: Draft): Promise<boolean> {
  if (process.platform === "win32") return copyWindowsMetadata(target, draft.path);
  try {
    const own = await draft.handle.stat({ bigint: true });
    if (own.uid !== stats.uid || own.gid !== stats.gid) await draft.handle.chown(Number(stats.uid), Number(stats.gid));
    if (own.mode !== stats.mode) await draft.handle.chmod(Number(stats.mode & 0o7777n));
  } catch {
    return false;
  }
  return copyLinuxAttributes(target, draft.path);
}

/** Makes a new name durable. Windows and some file systems cannot sync a folder. */
export async function syncFolder(file: string): Promise<void> {
  if (process.platform === "win32") return;
  const handle = await open(dirname(file), "r");
  try {
    await handle.sync();
  } catch (error) {
    if (!["EINVAL", "ENOTSUP"].includes(systemCode(error))) throw error;
  } finally {
    await handle.close();
  }
}
