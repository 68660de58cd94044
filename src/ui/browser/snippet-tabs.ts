import type { Snippet } from "../../generate/snippets/index.js";
import { element } from "../dom.js";

/** The client that was chosen last, which the next member opens with. */
let preferred = "";

/** A tab for each client, over its code and a Copy button. */
export class SnippetTabs {
  readonly view: HTMLElement;
  readonly #tabs = element("div", {
    role: "tablist",
    ariaLabel: "Client",
    onkeydown: (event: KeyboardEvent) => this.#key(event),
  });
  readonly #code = element("pre", { role: "tabpanel", tabIndex: 0 });
  readonly #status = element("span", { className: "note", ariaLive: "polite" });
  #snippets: Snippet[] = [];
  #client = preferred;

  constructor(snippets: Snippet[]) {
    const copy = element("button", { type: "button", onclick: () => void this.#copy() }, "Copy");
    const actions = element("div", { className: "actions" }, this.#status, copy);
    this.view = element("div", { className: "snippets" }, this.#tabs, this.#code, actions);
    this.update(snippets);
  }

  update(snippets: Snippet[]): void {
    this.#snippets = snippets;
    const shown = this.#shown();
    const tabs = snippets.map(({ client }, at) =>
      element(
        "button",
        {
          type: "button",
          role: "tab",
          ariaSelected: String(at === shown),
          tabIndex: at === shown ? 0 : -1,
          onclick: () => this.#choose(at),
        },
        client,
      ),
    );
    this.#tabs.replaceChildren(...tabs);
    this.#code.textContent =
      snippets[shown]?.code ??
      "There is code once the form has objects that were created, or that a call returned alone.";
    this.#code.classList.toggle("indented", this.#code.textContent.includes("\n"));
    this.#code.ariaLabel = snippets[shown]?.client ?? null;
    this.#status.textContent = "";
  }

  #shown(): number {
    return Math.max(
      0,
      this.#snippets.findIndex(({ client }) => client === this.#client),
    );
  }

  #choose(at: number): void {
    preferred = this.#client = this.#snippets.at(at % this.#snippets.length)?.client ?? "";
    this.update(this.#snippets);
    this.#tabs.querySelector<HTMLElement>("[aria-selected=true]")?.focus();
  }

  #key(event: KeyboardEvent): void {
    const to = { ArrowRight: this.#shown() + 1, ArrowLeft: this.#shown() - 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    this.#choose(to);
  }

  async #copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(this.#code.textContent);
      this.#status.textContent = "Copied.";
    } catch {
      getSelection()?.selectAllChildren(this.#code);
      this.#status.textContent = "The browser refused. The code is selected for you to copy.";
    }
  }
}
