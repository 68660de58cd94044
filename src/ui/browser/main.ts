// The Object Browser. The part of the URL after `#` says what it shows.
import "./browser.css";
import { hostDialogs } from "../dialog-host.js";
import { element } from "../dom.js";
import { ActivityView } from "./activity-view.js";
import { entriesOf, type Entry } from "./catalogue.js";
import { Connection } from "./connection.js";
import { withCode } from "./doc-text.js";
import { entryView, missingView } from "./entry-view.js";
import { HeldObjects } from "./held-objects.js";
import { note } from "./layout.js";
import { Libraries } from "./libraries.js";
import { ObjectsPanel } from "./objects-panel.js";
import { Sidebar } from "./sidebar.js";

const TITLE = "Object Browser";
const ACTIVITY = "#activity";

// A tried call can wait for minutes on a dialog, so the page's own questions have another session.
const forTrying = new Connection();
const forAsking = new Connection();
const libraries = new Libraries(forAsking);
const notice = element("div", { className: "notice", role: "alert" });

function showPage(): void {
  const objects = new HeldObjects(forTrying, libraries);
  const sidebar = new Sidebar();
  const activity = new ActivityView(forAsking);
  const main = element("main", { tabIndex: -1 });
  const toLibrary = element("a", { href: "#" }, "Library");
  const toActivity = element("a", { href: ACTIVITY }, "Activity");
  const [own] = libraries.all;
  const views = element("nav", { ariaLabel: "Views" }, toLibrary, toActivity);
  notice.before(element("header", {}, element("b", {}, TITLE), views, note(own ? `${own.name} ${own.version}` : "")));
  notice.after(element("div", { className: "panes" }, sidebar.view, main, new ObjectsPanel(objects, forTrying).view));

  // A view is kept, with what was typed into it and any call that it waits for, until its library's interface changes.
  const kept = new Map<string, { shape: string; views: Map<string, HTMLElement> }>();
  let entries: Entry[] = [];
  function viewOf(entry: Entry): HTMLElement {
    const views = kept.get(entry.library.name)?.views;
    const view = views?.get(entry.id) ?? entryView(entry, forTrying, objects);
    views?.set(entry.id, view);
    return view;
  }

  function takeUpLibraries(): void {
    for (const library of libraries.all) {
      const shape = JSON.stringify({ ...library, revision: undefined });
      if (kept.get(library.name)?.shape !== shape) kept.set(library.name, { shape, views: new Map() });
    }
    entries = libraries.all.flatMap(entriesOf);
    sidebar.show(entries);
    activity.linkTo(entries);
    follow();
  }

  function follow(): void {
    const { hash } = location;
    const isActivity = hash === ACTIVITY;
    const entry = entries.find(({ id, kind }) => (hash ? `#${id}` === hash : kind === "class"));
    const view = isActivity ? activity.view : entry ? viewOf(entry) : missingView(hash);
    if (view !== main.firstChild) {
      const hadFocus = main.contains(document.activeElement);
      main.replaceChildren(view);
      main.scrollTop = 0;
      if (hadFocus) main.focus();
    }
    if (entry) toLibrary.hash = entry.id;
    toLibrary.ariaCurrent = isActivity ? null : "true";
    toActivity.ariaCurrent = isActivity ? "true" : null;
    sidebar.select(entry);
    document.title = `${view.querySelector("h1")?.textContent ?? ""} – ${TITLE}`;
    void activity.refresh();
  }

  libraries.onChange(takeUpLibraries);
  addEventListener("hashchange", follow);
  addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof Element && event.target.closest("input, textarea, select, dialog");
    if (event.key !== "/" || isTyping) return;
    event.preventDefault();
    sidebar.focusSearch();
  });
  takeUpLibraries();
  void libraries.follow();
}

function sayStopped(): void {
  notice.replaceChildren(...withCode("The server has stopped. Run `useful ui` to open a new page."));
}

document.title = TITLE;
document.body.classList.add("browser");
document.body.append(notice);
hostDialogs();
void Promise.race([forTrying.closed, forAsking.closed]).then(sayStopped);
libraries.refresh().then(showPage, sayStopped);
