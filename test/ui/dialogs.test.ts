// The dialogs as pages, driven by Playwright. Their real windows are in dialog-windows.test.ts.
import { beforeAll, describe, expect, test } from "vitest";
import { VbMsgBoxResult as Result, VbMsgBoxStyle as Style } from "../../src/objects/message-types.js";
import { run } from "../support/command.js";
import { needsCommand, needsRoot } from "../support/hosts.js";
import { hostedBuiltIns } from "../support/libraries.js";
import { chromiumPages, serveWithBrowser } from "../support/pages.js";
import { errorLog, rpc, serve } from "../support/server.js";

const open = chromiumPages();
const MARKUP = `</title></script><img src=x onerror="document.title='broken'"> &amp;`;

let builtIns;
beforeAll(async () => void (builtIns = await hostedBuiltIns()));

const withDefaultBrowser = () => serveWithBrowser(open);

const criticalLog = ({ folder }) => errorLog(folder).filter(({ event }) => event === "critical");

describe("About", () => {
  test("shows every field as text, with details behind System Info, until Enter", async () => {
    const { call, next } = await withDefaultBrowser();
    const fields = ["name", "company", "version", "copyright", "user", "firm", "number", "message"].map(
      (name) => name + MARKUP,
    );
    const shown = call("ShowAbout", fields);
    const page = await next();
    const dialog = page.getByRole("dialog", { name: `About ${fields[1]}` });
    for (const field of [...fields, "GiB free of", await call("GetWindowsVersion")])
      expect(await dialog.innerText()).toContain(field);
    expect([await page.title(), await page.locator("img").count()]).toEqual([`About ${fields[1]}`, 0]);

    expect(await page.getByText("Processor").isVisible()).toBe(false);
    await page.getByRole("button", { name: "System Info", expanded: false }).click();
    expect(await page.getByText("Processor").isVisible()).toBe(true);
    await page.getByRole("heading").click();
    await page.keyboard.down("Enter");
    expect(await shown).toMatchObject({ Shown: true, AppName: fields[0] });
  });

  test("follows the desktop's light or dark, and Esc closes it", async () => {
    const { call, next } = await withDefaultBrowser();
    const backgrounds = [];
    for (const colorScheme of ["light", "dark"]) {
      const shown = call("ShowAboutBox", [false]);
      const page = await next({ colorScheme });
      backgrounds.push(await page.evaluate("getComputedStyle(document.querySelector('.dialog')).backgroundColor"));
      await page.keyboard.down("Escape");
      await shown;
    }
    expect(backgrounds).toEqual(["rgb(255, 255, 255)", "rgb(38, 40, 44)"]);
  });

  test("a splash has no button, and goes with its own caller's UnloadAbout or session", async () => {
    const server = await withDefaultBrowser();
    const [one, two] = [await server.open(), await server.open()];
    const splash = async (ask) => (await Promise.all([server.next(), ask(rpc("ShowAbout", { AsSplash: true }))]))[0];
    const pages = [await splash(one.ask), await splash(two.ask), await splash(server.post)];
    const showing = () =>
      Promise.all(
        pages.map((page) =>
          page
            .getByRole("dialog")
            .count()
            .catch(() => 0),
        ),
      );
    await pages[0].keyboard.press("Escape");
    await pages[0].keyboard.press("Enter");
    expect([await pages[0].getByRole("button").count(), await showing()]).toEqual([0, [1, 1, 1]]);
    await one.ask(rpc("UnloadAbout"));
    await expect.poll(showing).toEqual([0, 1, 1]);
    two.socket.close();
    await expect.poll(showing).toEqual([0, 0, 1]);
    await server.call("UnloadAbout");
    await expect.poll(showing).toEqual([0, 0, 0]);
  });
});

describe("MsgBox", () => {
  test.each([
    [Style.vbOKOnly, ["OK"], "Escape", Result.vbOK],
    [Style.vbOKOnly + Style.vbDefaultButton3, ["OK"], "close", Result.vbOK],
    [Style.vbOKCancel, ["OK", "Cancel"], "Escape", Result.vbCancel],
    [Style.vbAbortRetryIgnore + Style.vbDefaultButton2, ["Abort", "Retry", "Ignore"], "Escape Enter", Result.vbRetry],
    [Style.vbYesNoCancel, ["Yes", "No", "Cancel"], "ArrowRight Enter", Result.vbNo],
    [Style.vbYesNo, ["Yes", "No"], "close", Result.vbCancel],
    [Style.vbRetryCancel + Style.vbMsgBoxHelpButton, ["Retry", "Cancel", "Help"], "Help", Result.vbHelp],
  ])("with the style %i has %j, and %s gives %i", async (style, buttons, actions, result) => {
    const { call, next } = await withDefaultBrowser();
    const reply = call("MsgBox", ["Go on?", style]);
    const page = await next();
    expect(await page.getByRole("button").allInnerTexts()).toEqual(buttons);
    for (const action of actions.split(" ")) {
      if (action === "close") await page.close();
      else if (buttons.includes(action)) await page.getByRole("button", { name: action }).dispatchEvent("click");
      else await page.keyboard.down(action);
    }
    expect(await reply).toBe(result);
  });

  test("has four captions and its text as text, a labelled icon, and the application in its title", async () => {
    const server = await withDefaultBrowser();
    const client = await server.open();
    const [about] = await Promise.all([
      server.next(),
      client.ask(rpc("ShowAbout", { AppName: "Ledger", VersionNumber: "2.1", AsSplash: true })),
    ]);
    await about.close();
    const style = Style.vbYesNoCancel + Style.vbMsgBoxHelpButton + Style.vbDefaultButton4 + Style.vbExclamation;
    const reply = client.ask(rpc("MsgBox", [`one\r\n${MARKUP}`, style, MARKUP, [MARKUP, "", "Later", "Why?"]]));
    const page = await server.next();
    expect(await page.title()).toBe(`${MARKUP} – Ledger 2.1`);
    expect(await page.getByRole("button").allInnerTexts()).toEqual([MARKUP, "No", "Later", "Why?"]);
    expect(await page.getByRole("alertdialog").locator("p").innerText()).toBe(`one\n${MARKUP}`);
    expect([await page.getByRole("img", { name: "Warning" }).count(), await page.locator("img").count()]).toEqual([
      1, 0,
    ]);
    await page.keyboard.down("Enter");
    expect([(await reply).result, criticalLog(server)]).toEqual([Result.vbHelp, []]);
  });

  test("counts down to its default, and a critical one is logged with how it was answered", async () => {
    const server = await withDefaultBrowser();
    const style = Style.vbRetryCancel + Style.vbCritical;
    const automatic = server.call("MsgBox", { Prompt: "Disk\nfull", Buttons: style, TimeoutSeconds: 5 });
    const timer = (await server.next()).getByRole("timer");
    const first = await timer.innerText();
    expect(first).toMatch(/^“Retry” will be chosen in \d seconds?\.$/);
    await timer.filter({ hasNotText: first }).waitFor();
    expect(await automatic).toBe(Result.vbRetry);
    const byHand = server.call("MsgBox", { Prompt: "Again", Buttons: style, TimeoutSeconds: 600 });
    await (await server.next()).keyboard.down("Escape");
    await byHand;
    expect(criticalLog(server)).toMatchObject([
      { text: "Disk\nfull", reply: "vbRetry", automatic: true },
      { text: "Again", reply: "vbCancel", automatic: false },
    ]);
  });

  test("is not answered by typing that was meant for another program", async () => {
    const { call, next } = await withDefaultBrowser();
    const reply = call("MsgBox", ["Erase?", Style.vbOKCancel]);
    const page = await next();
    // In one go, so that a slow machine cannot put a pause between the keys.
    const passed = await page.evaluate(`["a", " ", "Enter"].map((key) =>
      document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true })))`);
    await page.keyboard.down("Escape");
    expect([passed, await reply]).toEqual([[true, false, false], Result.vbCancel]);
  });

  test("takes an answer that comes before the word that it shows", async () => {
    const server = await serve(builtIns);
    const headers = { "Useful-Desktop": "terminal=quick" };
    const presenter = await server.open(headers, "/ui/socket");
    const reply = server.call("MsgBox", { Prompt: "Erase?", Buttons: Style.vbOKCancel, TimeoutSeconds: 5 }, headers);
    presenter.send({ reply: (await presenter.next()).show, button: 1 });
    expect(await reply).toBe(Result.vbCancel);
  });

  test("holds up nobody else, and closes when it is cancelled or its caller goes", async () => {
    const server = await withDefaultBrowser();
    const [one, two] = [await server.open(), await server.open()];
    one.send(rpc("MsgBox", ["one"], "box"));
    const first = await server.next();
    two.send(rpc("ShowAbout"));
    const second = await server.next();
    expect(await server.call("Name")).toBe("Useful");
    const showing = () =>
      Promise.all(
        [first, second].map((page) =>
          page
            .locator(".dialog")
            .count()
            .catch(() => 0),
        ),
      );
    one.send({ jsonrpc: "2.0", method: "rpc.cancel", params: ["box"] });
    expect(await one.next()).toMatchObject({ id: "box", error: { code: 18 } });
    await expect.poll(showing).toEqual([0, 1]);
    two.socket.terminate();
    await expect.poll(showing).toEqual([0, 0]);
  });

  test("with no display is an error, unless it has a time-out, and a critical one is logged all the same", async () => {
    const server = await serve(builtIns);
    await expect(server.call("MsgBox", ["Lost", Style.vbCritical])).rejects.toMatchObject({
      code: 445,
      message: expect.stringContaining("there is no display"),
    });
    expect(
      await server.call("MsgBox", {
        Prompt: "?",
        Buttons: Style.vbYesNo + Style.vbDefaultButton2,
        TimeoutSeconds: 0.01,
      }),
    ).toBe(Result.vbNo);
    expect(criticalLog(server)).toMatchObject([{ text: "Lost", reply: "none", automatic: false }]);
  });

  test.each([
    [{ Buttons: 6 }, 5, "Buttons is 6"],
    [{ Buttons: 80 }, 5, "Buttons is 80"],
    [{ Buttons: -1 }, 5, "Buttons is -1"],
    [{ Captions: ["a", "b"] }, 5, "2 items for 1 buttons"],
    [{ TimeoutSeconds: -1 }, 5, "TimeoutSeconds is -1"],
    [{ TimeoutSeconds: 1e10 }, 5, "0 to 86400"],
    [{ Title: "x".repeat(100_000) }, 1000, "limit"],
  ])("refuses bad arguments (%#)", async (args, code, message) => {
    await expect((await serve(builtIns)).call("MsgBox", { Prompt: "?", ...args })).rejects.toMatchObject({
      code,
      message: expect.stringContaining(message),
    });
  });
});

describe("an open Object Browser", () => {
  async function browsing() {
    const server = await serve(builtIns);
    const page = await open(await server.call("rpc.openPage"));
    async function isThere() {
      await server.call("ShowAbout", { AsSplash: true });
      const shown = await page.getByRole("dialog").count();
      await server.call("UnloadAbout");
      return shown > 0;
    }
    await expect.poll(isThere).toBe(true);
    return { ...server, page, isThere };
  }

  test("shows several callers' dialogs at once, but none of a caller that wants none", async () => {
    const { call, page } = await browsing();
    const replies = ["one", "two"].map((name) => call("MsgBox", [MARKUP, Style.vbYesNo, name]));
    await page.getByRole("alertdialog", { name: "two" }).getByRole("button", { name: "No", exact: true }).click();
    expect(await page.getByRole("alertdialog", { name: "one" }).innerText()).toContain(MARKUP);
    await page.getByRole("alertdialog", { name: "one" }).getByRole("button", { name: "Close" }).click();
    expect(await Promise.all(replies)).toEqual([Result.vbCancel, Result.vbNo]);
    expect(await call("ShowAbout", [], { "Useful-Desktop": "USEFUL_UI=none" })).toMatchObject({ Shown: false });
  });

  test("survives a reload, and takes 32 dialogs and no more", async () => {
    const { call, page, isThere } = await browsing();
    await page.reload();
    await expect.poll(isThere).toBe(true);
    await expect.poll(() => page.getByRole("dialog").count()).toBe(0);
    const replies = Array.from({ length: 32 }, () => call("MsgBox", ["?"]));
    await expect.poll(() => page.getByRole("alertdialog").count()).toBe(32);
    await expect(call("MsgBox", ["?"])).rejects.toMatchObject({ code: 1000 });
    await page.close();
    expect(await Promise.all(replies)).toEqual(Array(32).fill(Result.vbOK));
  });
});

test("a page without a ticket, or with a spent one, gets nothing, and no page gets the token", async () => {
  const server = await serve(builtIns);
  const url = await server.call("rpc.openPage");
  expect(await (await open(url)).content()).not.toContain(server.token);
  for (const address of [url, url.replace(/\?.*/, ""), url.replace(/=.*/, `=${server.token}`)]) {
    const page = await open(address);
    expect([await page.locator("body").innerText(), await page.locator("html").getAttribute("data-key")]).toEqual([
      expect.stringMatching(/^This address works only once/),
      "",
    ]);
  }
  for (const path of ["/rpc", "/ui/socket", "/ui"]) {
    expect(await server.open({ Authorization: undefined, "Sec-WebSocket-Protocol": "guess" }, path)).toMatchObject({
      status: 401,
    });
  }
});

test("a dialog's key makes no call, and a foreign Host or Origin spends no ticket", async () => {
  const server = await withDefaultBrowser();
  const get = (url, headers = {}) =>
    server.post(
      "",
      { Authorization: undefined, ...headers },
      { method: "GET", path: url.replace(/^http:..[^/]+/, "") },
    );
  const url = await server.call("rpc.openPage");
  for (const headers of [{ Host: "example.test" }, { Origin: "http://example.test" }])
    expect((await get(url, headers)).status).toBe(403);
  expect(await (await open(url)).locator("html").getAttribute("data-key")).toMatch(/^\w{48}$/);

  const other = await withDefaultBrowser();
  const reply = other.call("MsgBox", ["?"]);
  const page = await other.next();
  const key = await page.locator("html").getAttribute("data-key");
  expect(await other.open({ Authorization: undefined, "Sec-WebSocket-Protocol": key })).toMatchObject({ status: 401 });
  await page.close();
  await reply;
});

test("another user who has seen a ticket cannot spend it", async (context) => {
  needsRoot(context);
  needsCommand(context, "curl");
  const url = await (await serve(builtIns)).call("rpc.openPage");
  const status = async (uid) =>
    (await run("curl", ["-qs", "--noproxy", "*", "-o", "/dev/null", "-w", "%{http_code}", url], { uid, cwd: "/" })).out;
  expect([await status(65534), await status(0)]).toEqual(["401", "200"]);
});
