// Whatever comes from the server or the operator is put on the page as text, never as markup.

function find<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

export const element = (id: string) => find(id, HTMLElement);
export const button = (id: string) => find(id, HTMLButtonElement);
export const input = (id: string) => find(id, HTMLInputElement);
export const select = (id: string) => find(id, HTMLSelectElement);

export function make<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

const busy = new WeakSet<HTMLElement>();

/** On a slow connection an answer takes a while, and the control does nothing until it has come. */
function run(control: HTMLElement, action: () => unknown): void {
  if (busy.has(control)) return;
  const result = action();
  if (!(result instanceof Promise)) return;
  busy.add(control);
  void result.finally(() => busy.delete(control));
}

/** `subject` tells a screen reader which of many like buttons this is. */
export function quietButton(label: string, subject: string, action: () => unknown): HTMLButtonElement {
  const made = make("button", label, "quiet");
  made.type = "button";
  made.setAttribute("aria-label", `${label}: ${subject}`);
  made.addEventListener("click", () => {
    run(made, action);
  });
  return made;
}

export function onClick(id: string, action: () => unknown): void {
  element(id).addEventListener("click", () => {
    run(element(id), action);
  });
}

export function onSubmit(id: string, action: () => unknown): void {
  element(id).addEventListener("submit", (event) => {
    event.preventDefault();
    run(element(id), action);
  });
}

/** Leaves an unchanged text alone, so that screen readers do not repeat it. */
export function setText(target: string | HTMLElement, text: string): void {
  const found = typeof target === "string" ? element(target) : target;
  if (found.textContent !== text) found.textContent = text;
}

/** Hides the element where the text is empty. */
export function setNote(id: string, text: string, tone = ""): void {
  setText(id, text);
  element(id).hidden = text === "";
  element(id).dataset.tone = tone;
}

export function rowOf(title: string, detail: string, ...controls: HTMLElement[]): HTMLLIElement {
  const row = make("li");
  const words = make("span", title);
  if (detail) words.append(make("small", detail));
  row.append(words, ...controls);
  return row;
}

export function numbered(row: HTMLLIElement, index: number): HTMLLIElement {
  row.prepend(make("b", String(index + 1), "number"));
  return row;
}

const listed = new Map<string, string>();

/** Rows are made anew only when the items change, as a button that is replaced loses its click. */
export function showList<Item>(id: string, items: readonly Item[], rowOfItem: (item: Item, index: number) => HTMLElement): void {
  const text = JSON.stringify(items);
  if (listed.get(id) === text) return;
  listed.set(id, text);
  element(id).replaceChildren(...items.map(rowOfItem));
}

/** Whether the focus is in a field that takes a space as part of its text. */
export const takesSpaces = (target: EventTarget | null) => target instanceof HTMLInputElement && target.type === "text";
export const isInField = ({ target }: KeyboardEvent) => target instanceof HTMLInputElement || target instanceof HTMLSelectElement;

export function saveFile(name: string, content: Blob): void {
  const link = Object.assign(make("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => {
    URL.revokeObjectURL(link.href);
  }, 60_000);
}
