// The page of a dialog that has a window of its own.
import { present } from "./presenting.js";
import { defaultOf, renderDialog } from "./render.js";
import "./window.css";

const { body } = document;
const isTab = !matchMedia("(display-mode: standalone)").matches;

/** Gives the window the size of the dialog, and centres it. */
async function fit(dialog: HTMLElement): Promise<void> {
  if (isTab) return void (body.className = "tab");
  body.className = "measuring";
  const { width, height } = dialog.getBoundingClientRect();
  body.className = "fitted";
  const {
    availWidth,
    availHeight,
    availLeft = 0,
    availTop = 0,
  } = screen as Screen & { availLeft?: number; availTop?: number };
  // Twice, because the window manager may add its frame while the first is under way.
  for (let round = 0; round < 2; round++) {
    const across = Math.min(Math.ceil(width) + Math.max(0, outerWidth - innerWidth), availWidth);
    const down = Math.min(Math.ceil(height) + Math.max(0, outerHeight - innerHeight), Math.floor(availHeight * 0.9));
    resizeTo(across, down);
    moveTo(availLeft + (availWidth - across) / 2, availTop + (availHeight - down) / 2);
    await new Promise((resolve) => setTimeout(resolve, 80));
  }
}

const socket = present(async (view, exchange) => {
  const dialog: HTMLElement = renderDialog(view, exchange, () => void fit(dialog));
  body.append(dialog);
  defaultOf(dialog).focus();
  document.title = view.title;
  await fit(dialog);
  return () => dialog.remove();
});

socket.addEventListener("close", () => {
  if (isTab) body.textContent = "You can close this tab.";
  close();
});

// It is a dialog, which is not to be reloaded, printed or zoomed.
addEventListener("contextmenu", (event) => getSelection()?.isCollapsed && event.preventDefault());
addEventListener("keydown", (event) => {
  const isShortcut = (event.ctrlKey || event.metaKey) && !["a", "c", "w"].includes(event.key.toLowerCase());
  if (!isTab && (isShortcut || ["F5", "F11", "F12"].includes(event.key))) event.preventDefault();
});
