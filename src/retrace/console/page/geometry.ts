export type Point = readonly [x: number, y: number];
export type Pose = readonly [x: number, y: number, yaw: number];
export interface Box {
  low: Point;
  high: Point;
}

export const ORIGIN: Pose = [0, 0, 0];

export const positionOf = ([x, y]: Pose): Point => [x, y];
export const distance = (a: Point, b: Point) => Math.hypot(a[0] - b[0], a[1] - b[1]);

export function apply([x, y, yaw]: Pose, point: Point): Point {
  const cos = Math.cos(yaw);
  const sin = Math.sin(yaw);
  return [x + cos * point[0] - sin * point[1], y + sin * point[0] + cos * point[1]];
}

export const compose = (a: Pose, b: Pose): Pose => [...apply(a, positionOf(b)), a[2] + b[2]];
export const invert = ([x, y, yaw]: Pose): Pose => [...apply([0, 0, -yaw], [-x, -y]), -yaw];

export function boxAround(points: readonly Point[], margin = 0): Box {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    left = Math.min(left, x);
    right = Math.max(right, x);
    bottom = Math.min(bottom, y);
    top = Math.max(top, y);
  }
  return { low: [left - margin, bottom - margin], high: [right + margin, top + margin] };
}

export function overlap(a: Box, b: Box): boolean {
  return a.low[0] <= b.high[0] && b.low[0] <= a.high[0] && a.low[1] <= b.high[1] && b.low[1] <= a.high[1];
}

export function nearestOnSegment(point: Point, a: Point, b: Point): Point {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  const along = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(1, Math.max(0, along));
  return [a[0] + share * dx, a[1] + share * dy];
}

/** The line moved sideways, to its left for a positive offset. */
export function beside(line: readonly Point[], offset: number): Point[] {
  return line.map((point, i) => {
    const before = line[i - 1] ?? point;
    const after = line[i + 1] ?? point;
    const scale = offset / (distance(before, after) || 1);
    return [point[0] - scale * (after[1] - before[1]), point[1] + scale * (after[0] - before[0])];
  });
}
