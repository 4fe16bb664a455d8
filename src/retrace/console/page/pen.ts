import { apply, type Box, boxAround, overlap, type Point, type Pose } from "./geometry.js";

const style = getComputedStyle(document.documentElement);
export const colourOf = (name: string) => style.getPropertyValue(`--${name}`).trim();

export interface Ink {
  stroke?: string;
  fill?: string;
  /** In pixels, as are the dashes. */
  width?: number;
  dash?: number[];
}

export type Line = readonly Point[];

/** Points nearer to the last than this many pixels are left out, which bounds a frame's cost. */
const FINEST = 2;

/** Draws things that are given in metres, in one frame of reference. */
export class Pen {
  private readonly plates: Box[] = [];

  constructor(
    private readonly context: CanvasRenderingContext2D,
    private readonly matrix: DOMMatrixReadOnly,
    private readonly size: Point,
  ) {}

  /** A pen for the frame at this pose. */
  at([x, y, yaw]: Pose): Pen {
    return new Pen(this.context, this.matrix.translate(x, y).rotate((yaw * 180) / Math.PI), this.size);
  }

  get pixelsPerMetre(): number {
    return Math.hypot(this.matrix.a, this.matrix.b);
  }

  /** What is in view. */
  get box(): Box {
    const inverse = this.matrix.inverse();
    const corners = [0, 1, 2, 3].map((i): Point => {
      const { x, y } = inverse.transformPoint({ x: (i & 1) * this.size[0], y: (i >> 1) * this.size[1] });
      return [x, y];
    });
    return boxAround(corners);
  }

  lines(lines: readonly Line[], ink: Ink, closed = ink.fill !== undefined): void {
    const { a, b, c, d, e, f } = this.matrix;
    const context = this.context;
    context.beginPath();
    for (const line of lines) {
      let [lastX, lastY] = [0, 0];
      line.forEach((point, i) => {
        const x = a * point[0] + c * point[1] + e;
        const y = b * point[0] + d * point[1] + f;
        if (i === 0) context.moveTo(x, y);
        else if (i === line.length - 1 || Math.abs(x - lastX) + Math.abs(y - lastY) >= FINEST) context.lineTo(x, y);
        else return;
        lastX = x;
        lastY = y;
      });
      if (closed) context.closePath();
    }
    this.paint(ink);
  }

  dots(points: Line, colour: string, side: number): void {
    const { a, b, c, d, e, f } = this.matrix;
    this.context.fillStyle = colour;
    for (const [x, y] of points) {
      this.context.fillRect(a * x + c * y + e - side / 2, b * x + d * y + f - side / 2, side, side);
    }
  }

  circle(centre: Point, pixels: number, ink: Ink): void {
    this.context.beginPath();
    this.context.arc(...this.pixelOf(centre), pixels, 0, 2 * Math.PI);
    this.paint(ink);
  }

  /** An arrowhead of a size that does not change with the zoom. */
  arrow(pose: Pose, pixels: number, ink: Ink): void {
    const unit = pixels / this.pixelsPerMetre;
    const shape: Point[] = [[1, 0], [-0.8, 0.8], [-0.35, 0], [-0.8, -0.8]];
    this.lines([shape.map(([x, y]) => apply(pose, [x * unit, y * unit]))], ink);
  }

  /** Text on a rounded plate, `lift` pixels above the point. */
  label(point: Point, text: string, plate: string, colour: string, lift = 0): void {
    const context = this.context;
    const [x, y] = this.pixelOf(point);
    const width = this.plateWidth(text);
    context.beginPath();
    context.roundRect(x - width / 2, y - lift - 11, width, 22, 11);
    this.paint({ fill: plate, stroke: "#fff", width: 1.5 });
    context.fillStyle = colour;
    context.textAlign = "center";
    context.fillText(text, x, y - lift + 4);
  }

  /** Unless it would cover an earlier one. Returns a test of whether a point is on it. */
  labelIfFree(point: Point, text: string, plate: string, colour: string, lift: number): ((at: Point) => boolean) | undefined {
    const [x, y] = this.pixelOf(point);
    const half = this.plateWidth(text) / 2;
    const box: Box = { low: [x - half, y - lift - 12], high: [x + half, y - lift + 12] };
    if (this.plates.some((other) => overlap(other, box))) return undefined;
    this.plates.push(box);
    this.label(point, text, plate, colour, lift);
    return (at) => overlap(box, boxAround([this.pixelOf(at)], 4));
  }

  private plateWidth(text: string): number {
    this.context.font = "600 12px Inter, system-ui, sans-serif";
    return Math.max(22, this.context.measureText(text).width + 14);
  }

  private pixelOf(point: Point): Point {
    const { x, y } = this.matrix.transformPoint({ x: point[0], y: point[1] });
    return [x, y];
  }

  private paint({ stroke, fill, width = 1, dash = [] }: Ink): void {
    const context = this.context;
    if (fill !== undefined) {
      context.fillStyle = fill;
      context.fill();
    }
    if (stroke === undefined) return;
    Object.assign(context, { strokeStyle: stroke, lineWidth: width, lineCap: "round", lineJoin: "round" });
    context.setLineDash(dash);
    context.stroke();
  }
}
