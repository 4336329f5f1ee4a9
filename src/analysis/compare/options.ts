/** The options of the commands that analyse spectra. */
import { InputError } from '../../core/errors.js';
import { parseQuantity, splitQuantity, unitSize } from '../../core/units.js';
import { energyAt, findAxis, type TableAxis } from '../../io/table/axis.js';
import type { InstrumentResolution } from './instrument.js';

/** Runs `action`, and names the option in any fault that has no file of its own. */
export function asOption<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError ? error.at({ file: `--${name}` }) : error;
  }
}

/** `0.3 eV`, `0.1 nm` or `1%`. */
export function parseResolution(text: string): InstrumentResolution {
  const { value = 0, unit = '' } = splitQuantity(text) ?? {};
  const kind = (['energy', 'wavelength'] as const).find((name) => unitSize(unit, name));
  if (value > 0 && unit === '%') return { kind: 'relative', width: value / 100 };
  if (value > 0 && kind) return { kind, width: parseQuantity(text, kind) };
  throw new InputError(
    `"${text}" is not a width with its unit`,
    'Give the full width at half maximum of a line, such as "0.3 eV", "0.1 nm" or 1%.',
    { file: '--resolution' },
  );
}

export interface BandOptions {
  readonly from?: string;
  readonly to?: string;
}

/**
 * The energies between `--from` and `--to`, in either order. One that is left out lies as far away
 * as may be.
 *
 * @param bare the axis of a number with no unit.
 * @param margin in orders, by which a limit that is a whole order moves outwards to take it in.
 */
export function parseBand(
  options: BandOptions,
  bare: TableAxis,
  fundamental?: number,
  margin = 0,
): [number, number] {
  const [from, to] = (['from', 'to'] as const).map((name) =>
    asOption(name, () => {
      const text = options[name];
      if (text === undefined) return undefined;
      const { value = NaN, unit = '' } = splitQuantity(text) ?? {};
      const axis = (unit === '' ? bare : findAxis(undefined, unit)) ?? bare;
      const energy = energyAt(axis, value, fundamental);
      if (!(energy >= 0) || axis.kind === 'time')
        throw new InputError(
          `"${text}" is not a place in this spectrum`,
          'Give one such as "30 eV" or "40 nm".',
        );
      const isWhole = axis.kind === 'order' && Number.isInteger(value);
      const room = isWhole ? margin * (fundamental ?? 0) : 0;
      return { energy, room, isFalling: axis.kind === 'wavelength' };
    }),
  );
  const ends = [
    from ?? { energy: to?.isFalling ? Infinity : 0, room: 0 },
    to ?? { energy: from?.isFalling ? 0 : Infinity, room: 0 },
  ].sort((a, b) => a.energy - b.energy);
  return [Math.max(0, ends[0].energy - ends[0].room), ends[1].energy + ends[1].room];
}
