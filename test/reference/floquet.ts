import { SPEED_OF_LIGHT } from '../../src/core/constants.js';
import { packagePath } from '../../src/core/package.js';
import { readJson, simulate } from '../helpers.js';

export const REFERENCE = readJson(packagePath('test', 'reference', 'floquet.json'));

/** A Floquet run of hydrogen, or of whatever `keys` say. */
export function floquet(pulse, keys = {}, options = {}) {
  return simulate({ method: 'floquet', pulses: [pulse], ...keys }, options);
}

export function hminus({ wavelength, intensity }, keys = {}, options = {}) {
  const pulse = { wavelength: `${wavelength} nm`, intensity: `${intensity} W/cm2` };
  return floquet(pulse, { target: { atom: 'H-' }, ...keys }, options);
}

export function hminusCase(wavelength, intensity) {
  return REFERENCE.hminus.find(
    (row) => row.wavelength === wavelength && row.intensity === intensity,
  );
}

/** Stobbe's one-photon cross-section of a hydrogen-like 1s, in cm². */
export function stobbe(frequency: number, binding: number): number {
  const eta = Math.sqrt(binding / (frequency - binding));
  const shape = Math.exp(-4 * eta * Math.atan(1 / eta)) / (1 - Math.exp(-2 * Math.PI * eta));
  const front = (2 ** 9 * Math.PI ** 2) / (3 * SPEED_OF_LIGHT * 2 * binding);
  return front * (binding / frequency) ** 4 * shape * 0.529177210903e-8 ** 2;
}

/** Hydrogen's Stark shifts by perturbation theory: 1s to fourth order, and n = 2, m = 0 to second. */
export const STARK_SHIFT = {
  ground: (field: number) => -2.25 * field ** 2 - (3555 / 64) * field ** 4,
  excited: (field: number, sign: number) => 3 * sign * field - 84 * field ** 2,
};

/** The generalized Rabi frequency of hydrogen's 1s and 2p. */
export function rabiFrequency(nanometres: number, intensity: number): number {
  const field = Math.sqrt(intensity / 3.50944552e16);
  return Math.hypot(45.563353 / nanometres - 0.375, 0.744936 * field);
}
