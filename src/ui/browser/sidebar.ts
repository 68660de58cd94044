import { className, isRoot } from "../../typelib/names.js";
import { element } from "../dom.js";
import { type Entry, idOf, search } from "./catalogue.js";

/** The search box and one library's entries, or the matches in all.
 * The list is one stop for Tab, and the arrow keys move within it.
 */
export class Sidebar {
  readonly view: HTMLElement;
  #entries: Entry[] = [];
  #library = "";
  readonly #libraries = element("select", {
    ariaLabel: "Show library",
    onchange: () => {
      this.#box.value = "";
      location.hash = this.#libraries.value;
      this.#fill();
    },
  });
  readonly #box = element("input", {
    type: "search",
    placeholder: "Search  /",
    ariaLabel: "Search",
    ariaKeyShortcuts: "/",
    spellcheck: false,
    oninput: () => this.#fill(),
    onkeydown: (event: KeyboardEvent) => this.#keyInBox(event),
  });
  readonly #count = element("p", { className: "count", role: "status" });
  readonly #list = element("div", {
    className: "entries",
    onkeydown: (event: KeyboardEvent) => this.#keyInList(event),
  });
  #links: HTMLAnchorElement[] = [];
  #selected = "";

  constructor() {
    const parts = [this.#libraries, this.#box, this.#count, this.#list];
    this.view = element("nav", { className: "sidebar", ariaLabel: "Library" }, ...parts);
  }

  show(entries: Entry[]): void {
    this.#entries = entries;
    const libraries = entries.filter(({ kind }) => kind === "library");
    this.#libraries.replaceChildren(...libraries.map(({ id, name }) => element("option", { value: id }, name)));
    this.#libraries.hidden = libraries.length < 2;
    if (!libraries.some(({ id }) => id === this.#library)) this.#library = libraries[0]?.id ?? "";
    this.#libraries.value = this.#library;
    this.#fill();
  }

  select(entry: Entry | undefined): void {
    this.#selected = entry?.id ?? "";
    if (entry && idOf(entry.library) !== this.#library) {
      this.#libraries.value = this.#library = idOf(entry.library);
      // Matches are the same in every library, and the focus may be on one.
      if (!this.#box.value.trim()) this.#fill();
    }
    this.#mark()?.scrollIntoView({ block: "nearest" });
  }

  focusSearch(): void {
    this.#box.focus();
    this.#box.select();
  }

  #fill(): void {
    const query = this.#box.value.trim();
    const isListed = ({ kind, library }: Entry): boolean => kind !== "library" && idOf(library) === this.#library;
    const shown = query ? search(this.#entries, query) : this.#entries.filter(isListed);
    this.#count.textContent = query ? `${shown.length || "No"} ${shown.length === 1 ? "match" : "matches"}` : "";
    this.#links = [];
    const children = shown.flatMap((entry, at) => {
      const kind = entry.kind === "member" ? entry.named.member.kind : entry.kind;
      const link = element("a", { href: `#${entry.id}`, className: `entry is-${kind}` }, entry.name);
      if (query) link.append(...whereabouts(entry));
      this.#links.push(link);
      const startsGroup = !query && entry.kind !== "class" && entry.group !== shown[at - 1]?.group;
      return startsGroup ? [element("h2", {}, entry.group), link] : [link];
    });
    this.#list.replaceChildren(...children);
    this.#list.scrollTop = 0;
    this.#mark();
  }

  #mark(): HTMLElement | undefined {
    const current = this.#links.find((link) => link.hash === `#${this.#selected}`);
    for (const link of this.#links) {
      link.ariaCurrent = link === current ? "page" : null;
      link.tabIndex = link === (current ?? this.#links[0]) ? 0 : -1;
    }
    return current;
  }

  #keyInBox(event: KeyboardEvent): void {
    if (event.isComposing || (event.key !== "Enter" && event.key !== "ArrowDown")) return;
    event.preventDefault();
    this.#open(0);
  }

  #keyInList(event: KeyboardEvent): void {
    const at = this.#links.findIndex((link) => link === event.target);
    const to = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: this.#links.length - 1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    if (to < 0) this.focusSearch();
    else this.#open(to);
  }

  #open(at: number): void {
    this.#links[at]?.focus();
    this.#links[at]?.click();
  }
}

/** Many classes have a `Count`, so a match says whose it is. Application's members need no such word. */
function whereabouts(entry: Entry): (HTMLElement | string)[] {
  const { kind, library } = entry;
  const member = kind === "member" ? entry.named : undefined;
  const owner = member && !isRoot(library, member.owner) ? className(library, member.owner) : undefined;
  const text = owner ?? (library.revision && kind !== "library" ? library.name : "");
  return text ? [" ", element("small", {}, text)] : [];
}
