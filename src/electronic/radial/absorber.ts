import type { RadialGrid } from './radial-grid.js';

/** The complex absorbing potential (CAP) −i W, with W = strength × x⁴ and x going from 0 to 1 over the last `width` of the box. */
export interface AbsorberSettings {
  readonly width: number;
  readonly strength: number;
}

/**
 * An absorber for electrons whose momenta lie between `slowest` and `fastest`.
 *
 * A fast electron survives the way to the wall and back with the probability
 * exp(−4 ∫W dr / k) = exp(−4 strength × width / 5k), which sets the strength. A slow one is
 * reflected unless W takes a good part of its wavelength to reach its energy, which sets the width.
 */
export function chooseAbsorber(slowest: number, fastest: number, leak: number): AbsorberSettings {
  const integral = 1.25 * fastest * Math.log(1 / leak);
  // W = k²/2 at the depth d = width (k²/2 strength)^¼; solved for the width at a given k d.
  const phase = 0.17 * Math.log(1 / leak);
  const width = (phase / slowest) ** 0.8 * ((2 * integral) / slowest ** 2) ** 0.2;
  return { width, strength: integral / width };
}

/** The radius up to which nothing is absorbed. */
export function freeRadius(numerics: {
  grid: { box: number };
  absorber: { width: number };
}): number {
  return numerics.grid.box - numerics.absorber.width;
}

/** W at each point. */
export function absorberProfile(
  grid: Pick<RadialGrid, 'size' | 'radius'>,
  box: number,
  { width, strength }: AbsorberSettings,
): Float64Array {
  if (width === 0) return new Float64Array(grid.size);
  return grid.radius.map((r) => strength * Math.max(0, 1 + (r - box) / width) ** 4);
}
