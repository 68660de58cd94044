import { statfs } from "node:fs/promises";

/** Linux's numbers for ext2 to ext4, XFS, Btrfs, F2FS, ZFS, tmpfs and overlays. */
const LOCAL_TYPES = [0xef53, 0x58465342, 0x9123683e, 0xf2f52010, 0x2fc12fc1, 0x01021994, 0x794c7630];

/** Whether the system answers for this file from its own memory, and so never waits for a network. False when unknown. */
export async function isOnLocalDisk(path: string): Promise<boolean> {
  const stats = process.platform === "linux" ? await statfs(path).catch(() => undefined) : undefined;
  return !!stats && LOCAL_TYPES.includes(stats.type >>> 0);
}
