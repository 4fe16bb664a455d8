import { call, reasonOf, Refusal, sleep } from "./api.js";
import { button, element, isInField, onClick } from "./dom.js";
import type { Point } from "./geometry.js";
import { toast } from "./notices.js";
import type { Setup, State } from "./types.js";

/** Forwards and to the left, each from -1 to 1. */
const KEYS: Record<string, Point | undefined> = {
  ArrowUp: [1, 0],
  ArrowDown: [-1, 0],
  ArrowLeft: [0, 1],
  ArrowRight: [0, -1],
  KeyW: [1, 0],
  KeyS: [-1, 0],
  KeyA: [0, 1],
  KeyD: [0, -1],
};
const PAD_PIXELS = 44;
/** A key is all or nothing, and the robot's full turn rate would be too sharp to steer with. */
const TURN_SHARE = 0.5;

const clamp = (value: number) => Math.min(1, Math.max(-1, value));

/** Driving by keyboard or by the pad. The server stops the robot unless it keeps hearing of it. */
export class Manual {
  private readonly keys = new Set<string>();
  private pad?: Point;
  private isSending = false;
  private isOpen = false;
  private context?: { robot: Setup["robot"]; state: State };

  constructor() {
    addEventListener("keydown", (event) => {
      if (!KEYS[event.code] || isInField(event) || event.ctrlKey || event.metaKey || event.altKey) return;
      // The arrows scroll a screen that has the focus, but not in the middle of a teach.
      if (event.target === element("panels") && !this.isOpen && event.key.startsWith("Arrow")) return;
      event.preventDefault();
      // After a stop, a key that is still held must be pressed anew.
      if (event.repeat || !this.context) return;
      this.keys.add(event.code);
      void this.send();
    });
    addEventListener("keyup", (event) => {
      // macOS reports the release of no other key while Command is down.
      if (event.key === "Meta") this.keys.clear();
      this.keys.delete(event.code);
    });
    for (const type of ["blur", "contextmenu"]) {
      addEventListener(type, () => {
        this.letGo();
      });
    }
    this.watchPad(element("pad"));
    onClick("by-hand", () => {
      this.open(!this.isOpen);
      if (this.isOpen && !this.context) toast("It cannot be driven by hand while it is stopped, has a goal, or is not heard from");
    });
  }

  /** Nothing while the robot may not be driven, or the page is stale. */
  allow(context?: { robot: Setup["robot"]; state: State }): void {
    this.context = context;
    element("pad").hidden = !context || !this.isOpen;
    if (!context) this.letGo();
  }

  /** The pad. The keys work without it. */
  open(isOpen: boolean): void {
    this.isOpen = isOpen;
    button("by-hand").setAttribute("aria-pressed", String(isOpen));
    this.allow(this.context);
  }

  letGo(): void {
    this.keys.clear();
    this.pad = undefined;
    element("knob").style.translate = "";
  }

  private watchPad(pad: HTMLElement): void {
    const steer = (event: PointerEvent) => {
      const { x, y, width, height } = pad.getBoundingClientRect();
      const forwards = clamp((y + height / 2 - event.clientY) / PAD_PIXELS);
      const left = clamp((x + width / 2 - event.clientX) / PAD_PIXELS);
      this.pad = [forwards, left];
      element("knob").style.translate = `${-left * 30}px ${-forwards * 30}px`;
      void this.send();
    };
    pad.addEventListener("pointerdown", (event) => {
      pad.setPointerCapture(event.pointerId);
      steer(event);
    });
    pad.addEventListener("pointermove", (event) => {
      if (this.pad) steer(event);
    });
    pad.addEventListener("lostpointercapture", () => {
      this.letGo();
    });
  }

  private wish(): { speed: number; turn_rate: number; as_of: number } | undefined {
    if (!this.context || (!this.pad && this.keys.size === 0)) return undefined;
    const { robot, state } = this.context;
    const pressed = (axis: 0 | 1) => [...this.keys].reduce((sum, key) => sum + (KEYS[key]?.[axis] ?? 0), 0);
    const [forwards, left] = this.pad ?? [clamp(pressed(0)), clamp(pressed(1))];
    const speed = forwards * (forwards > 0 ? robot.speed : robot.reverse_speed);
    const turn = robot.turn_radius > 0 ? speed / robot.turn_radius : robot.turn_rate * TURN_SHARE;
    return { speed, turn_rate: left * turn, as_of: state.uptime };
  }

  // One request at a time, so that none overtakes another.
  private async send(): Promise<void> {
    if (this.isSending) return;
    this.isSending = true;
    const tell = (wish: object) =>
      call("drive", wish, 1000).catch((error: unknown) => {
        if (error instanceof Refusal) toast(reasonOf(error));
      });
    do {
      for (let wish = this.wish(); wish; wish = this.wish()) await Promise.all([tell(wish), sleep(80)]);
      await tell({ speed: 0, turn_rate: 0 });
    } while (this.wish());
    this.isSending = false;
  }
}
