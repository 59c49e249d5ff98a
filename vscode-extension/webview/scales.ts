/** Which values an axis spans. Nothing here touches the page. */
import { extent, max, nice, range } from "d3-array";
import type { Curve, Values } from "../src/protocol";

/** A curve that is this many times lower than another would lie flat beside it. */
const DWARFED = 20;
/** Below this share of its size, a curve's movement may be the solver's noise. */
const FLAT = 1e-3;

/** The curves in groups that can share an axis, in their order. */
export function byMagnitude<T extends Curve>(curves: readonly T[]): T[][] {
  const size = (curve: T) => max(curve.original, (value) => Math.abs(value ?? 0)) ?? 0;
  const groups: T[][] = [];
  for (const curve of curves) {
    const fits = (other: T) =>
      size(curve) * size(other) === 0 || Math.abs(Math.log(size(curve) / size(other))) <= Math.log(DWARFED);
    const group = groups.find((each) => each.every(fits));
    if (group) group.push(curve);
    else groups.push([curve]);
  }
  return groups;
}

/** Round bounds. They take in zero, unless that would hide a small movement that is no noise. */
export function valueRange(values: Values): [number, number] {
  const [least = 0, greatest = 0] = extent(values.filter((value) => value !== null));
  const [low, high] = [Math.min(0, least), Math.max(0, greatest)];
  if (low === high) return [0, 1];
  const share = (greatest - least) / (high - low);
  if (share > FLAT && share < 1 / 3) return nice(least, greatest, 4);
  const noise = 1e-6 * (high - low);
  const [from, to] = nice(Math.min(0, low + noise), Math.max(0, high - noise), 4);
  // A slight dip below zero does not take a whole division.
  return from < 0 && -low < high / DWARFED ? [low, nice(0, high, 4)[1]] : [from, to];
}

/** Errors below this are drawn at the edge: nobody tells them apart. */
const LEAST_ERROR = 1e-5;

/** The powers of ten along an axis of errors. They take in the tolerance, with room on both sides. */
export function errorTicks(errors: readonly number[], tolerance: number): number[] {
  const [least = tolerance, greatest = tolerance] = extent(errors);
  const low = Math.min(Math.max(least, LEAST_ERROR), tolerance / 10);
  const high = Math.max(greatest, 1.5 * tolerance);
  return range(Math.floor(Math.log10(low)), Math.ceil(Math.log10(high)) + 1).map((power) =>
    Number(`1e${power}`),
  );
}
