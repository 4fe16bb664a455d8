// What the server sends; docs/console.md gives the meanings.

import type { Point, Pose } from "./geometry.js";

export interface Spot {
  vertex: number;
  along: number;
}

export type Target = string | number | Spot;

export interface Goal {
  do: string;
  to?: Target[];
  laps?: number;
  seconds?: number;
}

export interface GoalReport {
  id: number;
  stage: "queued" | "active" | "done" | "failed" | "cancelled" | "suspended";
  reason: string;
  goal: Goal;
}

export interface Shape {
  kind: "disc" | "polygon" | "wall";
  points: Point[];
  at: Point;
  radius: number;
}

export interface Setup {
  map: string;
  robot: { footprint: Point[]; speed: number; reverse_speed: number; turn_rate: number; turn_radius: number };
  corridor: number;
  tiles: { url: string; credit: string } | null;
  world: (Shape & { solid: boolean })[] | null;
}

export interface Guidance {
  lateral_error: number;
  plan: Point[];
  corridor_left: Point[];
  corridor_right: Point[];
  prediction: Pose[];
  obstacles: Point[];
}

export interface Simulator {
  pace: number;
  pose: Pose;
  map_pose: Pose;
  collisions: number;
  obstacles: (Shape & { id: number })[];
}

export interface State {
  uptime: number;
  age: number | null;
  state: "teaching" | "localizing" | "driving" | "waiting" | "lost" | "stopped" | "arrived";
  reason: string;
  stop: { console: boolean; robot: boolean };
  by_hand: boolean;
  speed: number;
  localization: {
    state: "teaching" | "localized" | "dead_reckoning" | "localizing" | "lost";
    position_sigma: number;
  };
  sensors: Record<string, { health: "good" | "degraded" | "failed"; reason: string }>;
  pose: Pose | null;
  offset: number | null;
  scan: Point[];
  guidance: Guidance | null;
  queue: GoalReport[];
  ended: GoalReport[];
  paused: boolean;
  unsaved: string;
  route: { revision: number; length: number; distance_left: number; time_left: number } | null;
  merge: { verified: boolean; reason: string; candidate: { pose: Pose; joins: Point; offset: number } | null } | null;
  network: { revision: number; edition: number };
  candidates: Pose[];
  hint: GoalReport | null;
  simulator: Simulator | null;
}

export interface Way {
  line: [Point, Point];
  length: number;
  left?: number;
  right?: number;
  speed?: number;
  removed?: true;
}

export interface Place extends Spot {
  name: string;
  named: boolean;
  at: Point;
}

export interface Grade {
  grade: "good" | "weak" | "diverged";
  blur: number | null;
  distinctive: number | null;
  weak: { weakness: string; advice: string; length: number; line: Point[] }[];
}

export interface NetworkPart {
  revision: number;
  edition: number;
  first: number;
  ways: Way[];
  junctions: Point[][];
  places: Place[];
  anchor: { latitude: number; longitude: number; map_pose: Pose } | null;
  grades: Grade[];
}

export interface Route {
  line: Point[];
  length: number;
  time: number;
}
