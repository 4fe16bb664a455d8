// Whatever comes from the server or the operator is put on the page as text, never as markup.

function find<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${kind.name} #${id}`);
  return found;
}

export const element = (id: string) => find(id, HTMLElement);
export const button = (id: string) => find(id, HTMLButtonElement);
export const input = (id: string) => find(id, HTMLInputElement);
export const dialog = (id: string) => find(id, HTMLDialogElement);

export function make<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

export function quietButton(label: string, action: () => unknown): HTMLButtonElement {
  const made = make("button", label, "quiet");
  made.addEventListener("click", () => void action());
  return made;
}

export function onClick(id: string, action: () => unknown): void {
  element(id).addEventListener("click", () => void action());
}

export function onSubmit(id: string, action: () => unknown): void {
  element(id).addEventListener("submit", (event) => {
    event.preventDefault();
    void action();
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

export function isTyping(event: KeyboardEvent): boolean {
  return event.target instanceof HTMLInputElement;
}

let toastTimer = 0;

export function toast(text: string): void {
  setNote("toast", text);
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => {
    setNote("toast", "");
  }, 7000);
}
