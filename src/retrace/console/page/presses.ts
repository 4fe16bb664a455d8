import { element } from "./dom.js";

/** A second press within this many milliseconds and pixels is part of the first. */
const DOUBLE = { time: 500, reach: 30 };
const REPEATABLE = "#stop, #view *, #pace";

/**
 * Makes a double click, a double tap or a held Enter one action. The second would otherwise hit
 * whatever control the first has moved under it.
 */
export function guardPresses(): void {
  let last: MouseEvent | undefined;
  const swallow = (event: Event) => {
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  addEventListener("click", (event) => {
    const control = event.target instanceof Element ? event.target.closest("button") : null;
    if (!control || control.matches(REPEATABLE)) return;
    const isSoon = last !== undefined && event.timeStamp - last.timeStamp < DOUBLE.time;
    const isNear = last !== undefined && Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY) < DOUBLE.reach;
    if (event.detail > 1 || (isSoon && isNear)) swallow(event);
    else last = event;
  }, true);
  addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.repeat) swallow(event);
  }, true);
}

let focused: Element | null = null;

/** Where the control with the focus has gone, a keyboard goes on from the open screen. */
export function keepFocus(): void {
  const isGone = focused instanceof HTMLElement && (!focused.isConnected || focused.offsetParent === null || focused.matches(":disabled"));
  if (isGone && [document.body, focused].includes(document.activeElement)) element("panels").focus({ preventScroll: true });
  focused = document.activeElement === document.body ? null : document.activeElement;
}
