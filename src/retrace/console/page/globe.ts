import { latLng, type LatLng } from "leaflet";

import type { Point } from "./geometry.js";

const SEMI_MAJOR_AXIS = 6378137;
const ECCENTRICITY_SQUARED = 0.00669437999014;
const DEGREE = Math.PI / 180;

/** The radii of curvature of WGS 84, along the meridian and across it. */
function radii(latitude: number): [north: number, east: number] {
  const squared = 1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2;
  const east = SEMI_MAJOR_AXIS / Math.sqrt(squared);
  return [(east * (1 - ECCENTRICITY_SQUARED)) / squared, east];
}

/**
 * Metres east and north of an origin, to second order. Leaflet always works in latitude and
 * longitude, so that tiles need nothing special; a map with no anchor is put on the equator.
 */
export class Globe {
  private readonly north: number;
  /** How fast a parallel curves away from a straight line to the east. */
  private readonly bend: number;

  constructor(
    readonly latitude = 0,
    readonly longitude = 0,
  ) {
    const [north, east] = radii(latitude * DEGREE);
    this.north = north;
    this.bend = Math.tan(latitude * DEGREE) / (2 * east);
  }

  toLatLng([x, y]: Point): LatLng {
    const latitude = this.latitude + (y - this.bend * x * x) / this.north / DEGREE;
    return latLng(latitude, this.longitude + x / Globe.metresPerDegreeEast(latitude));
  }

  toMetres({ lat, lng }: LatLng): Point {
    const x = (lng - this.longitude) * Globe.metresPerDegreeEast(lat);
    return [x, (lat - this.latitude) * DEGREE * this.north + this.bend * x * x];
  }

  private static metresPerDegreeEast(latitude: number): number {
    return radii(latitude * DEGREE)[1] * Math.cos(latitude * DEGREE) * DEGREE;
  }
}
