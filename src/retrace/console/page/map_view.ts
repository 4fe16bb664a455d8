import { control, latLngBounds, type Map, map, point, type TileLayer, tileLayer } from "leaflet";

import { button, element, make, onClick } from "./dom.js";
import { apply, distance, invert, ORIGIN, type Point, type Pose } from "./geometry.js";
import { Globe } from "./globe.js";
import { Pen } from "./pen.js";

export interface Drag {
  move(to: Point): void;
  end?(): void;
}

/** What a finger or the mouse does on the map. Points are in the map's frame. */
export interface Gestures {
  tap?(at: Point): void;
  /** Nothing where the drag should pan the map. */
  grab?(at: Point): Drag | undefined;
}

/** The ground is drawn again only when it or the view changes; the live layer for every state. */
export type Layer = "ground" | "live";

const TAP_PIXELS = 8;

/** Leaflet pans, zooms and shows the tiles. Everything else is drawn on two canvases above it. */
export class MapView {
  gestures: Gestures = {};

  private readonly container = element("map");
  private readonly map: Map;
  private readonly canvases = { ground: make("canvas"), live: make("canvas") };
  private readonly outdated = new Set<Layer>();
  private globe = new Globe();
  private T_view_map = ORIGIN;
  private tiles?: TileLayer;
  private follows = true;

  constructor(private readonly paint: Record<Layer, (pen: Pen) => void>) {
    this.map = map(this.container, {
      center: [0, 0],
      zoom: 22,
      minZoom: 10,
      maxZoom: 25,
      zoomSnap: 0,
      zoomAnimation: false,
      zoomControl: false,
      doubleClickZoom: false,
      keyboard: false,
      tap: false,
    });
    this.map.attributionControl.setPrefix(false);
    control.scale({ imperial: false }).addTo(this.map);
    this.container.append(this.canvases.ground, this.canvases.live);
    this.map.on("move zoom resize", () => {
      this.redraw("ground", "live");
    });
    this.map.on("dragstart", () => {
      this.setFollowing(false);
    });
    new ResizeObserver(() => this.map.invalidateSize()).observe(this.container);
    this.container.addEventListener("pointerdown", (event) => {
      this.press(event);
    }, true);
    onClick("zoom-in", () => this.map.zoomIn());
    onClick("zoom-out", () => this.map.zoomOut());
    onClick("follow", () => {
      this.setFollowing(!this.follows);
    });
    onClick("tiles", () => {
      this.showTiles(this.tiles !== undefined && !this.map.hasLayer(this.tiles));
    });
    this.setFollowing(true);
  }

  /** Says how the map lies in the view, and on Earth if it is anchored. */
  place(T_view_map: Pose, latitude = 0, longitude = 0): void {
    const isMoved = latitude !== this.globe.latitude || longitude !== this.globe.longitude;
    if (!isMoved && T_view_map.every((value, i) => value === this.T_view_map[i])) return;
    const centre = this.globe.toMetres(this.map.getCenter());
    this.T_view_map = T_view_map;
    this.globe = new Globe(latitude, longitude);
    if (isMoved) this.map.setView(this.globe.toLatLng(centre), this.map.getZoom(), { animate: false });
    this.redraw("ground", "live");
  }

  /** `null` where there are no tiles, or the map has no place on Earth. */
  offerTiles(tiles: { url: string; credit: string } | null): void {
    button("tiles").hidden = tiles === null;
    if (tiles === null) {
      this.showTiles(false);
      this.tiles = undefined;
    } else if (this.tiles === undefined) {
      // Leaflet takes the credit for markup.
      const attribution = make("span", tiles.credit).innerHTML;
      this.tiles = tileLayer(tiles.url, { attribution, maxNativeZoom: 19, maxZoom: 25, opacity: 0.7 });
      this.showTiles(true);
    }
  }

  fit(points: readonly Point[]): void {
    if (points.length === 0) return;
    const bounds = latLngBounds(points.map((at) => this.latLngOf(at)));
    this.map.fitBounds(bounds, { padding: this.map.getSize().y < 460 ? [30, 36] : [56, 64], maxZoom: 23, animate: false });
  }

  /** The map moves only once the robot nears its edge, as a map that keeps moving is hard to tap. */
  keepInView(robot: Point): void {
    const at = this.latLngOf(robot);
    if (this.follows && !this.map.getBounds().pad(-0.05).contains(at)) this.map.panTo(at, { animate: false });
  }

  centreOn(point: Point): void {
    this.setFollowing(false);
    this.map.panTo(this.latLngOf(point), { animate: false });
  }

  /** How near a finger must come to a thing to mean it, in metres. */
  get reach(): number {
    return distance(this.pointAt(0, 0), this.pointAt(24, 0));
  }

  redraw(...layers: Layer[]): void {
    if (this.outdated.size === 0) {
      requestAnimationFrame(() => {
        const due = [...this.outdated];
        this.outdated.clear();
        for (const layer of due) this.paint[layer](this.blankPen(this.canvases[layer]));
      });
    }
    for (const layer of layers) this.outdated.add(layer);
  }

  private latLngOf(at: Point) {
    return this.globe.toLatLng(apply(this.T_view_map, at));
  }

  private pointAt(x: number, y: number): Point {
    return apply(invert(this.T_view_map), this.globe.toMetres(this.map.containerPointToLatLng(point(x, y))));
  }

  private blankPen(canvas: HTMLCanvasElement): Pen {
    const { x: width, y: height } = this.map.getSize();
    const density = Math.min(devicePixelRatio, 2);
    if (canvas.width !== Math.round(width * density) || canvas.height !== Math.round(height * density)) {
      Object.assign(canvas, { width: Math.round(width * density), height: Math.round(height * density) });
      Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
    }
    const context = canvas.getContext("2d");
    if (context === null) throw new Error("this browser cannot draw on a canvas");
    context.setTransform(density, 0, 0, density, 0, 0);
    context.clearRect(0, 0, width, height);

    // Across one screen, the projection is as good as linear.
    const [x, y] = this.pointAt(0, 0);
    const right = this.pointAt(1000, 0);
    const down = this.pointAt(0, 1000);
    const axes = [right[0] - x, right[1] - y, down[0] - x, down[1] - y].map((length) => length / 1000);
    const toPixels = new DOMMatrix([...axes, x, y]).inverse();
    // For scripts that work the page, which cannot see into a canvas.
    this.container.dataset.transform = toPixels.toString();
    return new Pen(context, toPixels, [width, height]);
  }

  private setFollowing(follows: boolean): void {
    this.follows = follows;
    button("follow").setAttribute("aria-pressed", String(follows));
  }

  private showTiles(shown: boolean): void {
    if (shown) this.tiles?.addTo(this.map);
    else this.tiles?.remove();
    button("tiles").setAttribute("aria-pressed", String(shown));
  }

  private press(down: PointerEvent): void {
    if (down.button !== 0 || !down.isPrimary) return;
    const pointOf = (event: PointerEvent) => {
      const { x, y } = this.map.mouseEventToContainerPoint(event);
      return this.pointAt(x, y);
    };
    const { gestures } = this;
    const drag = gestures.grab?.(pointOf(down));
    if (drag) this.map.dragging.disable();
    let isTap = true;
    const held = new AbortController();
    const listen = (type: `pointer${"down" | "move" | "up" | "cancel"}`, action: (event: PointerEvent) => void) => {
      addEventListener(type, action, { signal: held.signal, capture: true });
    };
    const release = (event: PointerEvent) => {
      if (event.pointerId !== down.pointerId) return;
      held.abort();
      this.map.dragging.enable();
      if (!isTap) drag?.end?.();
      else if (event.type === "pointerup") gestures.tap?.(pointOf(down));
      this.redraw("live");
    };
    listen("pointerdown", () => (isTap = false));
    listen("pointermove", (event) => {
      if (event.pointerId !== down.pointerId) return;
      isTap &&= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < TAP_PIXELS;
      if (isTap || !drag) return;
      drag.move(pointOf(event));
      this.redraw("live");
    });
    listen("pointerup", release);
    listen("pointercancel", release);
  }
}
