import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeEach, expect, onTestFinished, vi } from "vitest";
import { scratch } from "./folders.js";
import { needsCommand } from "./hosts.js";
import { hostedBuiltIns } from "./libraries.js";
import { serve } from "./server.js";

/** One headless Chromium for a file's tests. Returns a function that opens an address in a new profile. */
export function chromiumPages() {
  let browser;
  beforeEach(async (context) => {
    needsCommand(context, "chromium");
    const executablePath = () => execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    browser ??= await chromium.launch({
      executablePath: executablePath(),
      args: ["--disable-quic", "--no-proxy-server"],
    });
  });
  afterAll(() => browser?.close());

  return async (url, options = {}) => {
    const context = await browser.newContext(options);
    onTestFinished(() => context.close());
    const page = await context.newPage();
    await page.goto(url);
    return page;
  };
}

/** A server whose default browser hands each address to the test. `next` opens the next one. */
export async function serveWithBrowser(open) {
  const folder = scratch();
  const address = join(folder, "address");
  writeFileSync(
    join(folder, "xdg-open"),
    `#!/bin/sh\necho "$1" > ${address}.new && /bin/mv ${address}.new ${address}`,
    { mode: 0o755 },
  );
  for (const [name, value] of Object.entries({
    PATH: `${folder}:${process.env.PATH}`,
    USEFUL_BROWSER: "default",
    DISPLAY: "unused",
  }))
    vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  async function next(options) {
    await expect.poll(() => existsSync(address), { timeout: 100_000 }).toBe(true);
    const url = readFileSync(address, "utf8").trim();
    rmSync(address);
    const page = await open(url, options);
    await page.locator(".dialog").waitFor();
    return page;
  }
  return { ...(await serve(await hostedBuiltIns())), next };
}
