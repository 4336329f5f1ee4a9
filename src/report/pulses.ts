import { ATOMIC_TIME_IN_FS } from '../core/constants.js';
import { brief, inElectronvolts } from '../core/numbers.js';
import { frequencyOfWavelength, parseQuantity } from '../core/units.js';
import type { PulseFacts } from '../run/inspect.js';

/** The widths of a pulse from a table, and what was done to the table. Other pulses give no rows. */
export function tableRows({ table, carrier }: PulseFacts): string[][] {
  if (!table || !carrier) return [];
  const { duration, fourierLimit, bandwidth, treatment } = table;
  const nanometres =
    frequencyOfWavelength(carrier.photonEnergy) / parseQuantity('1 nm', 'wavelength');
  const femtoseconds = (time: number): string => `${brief(time * ATOMIC_TIME_IN_FS, 4)} fs`;
  return [
    [
      'duration (intensity FWHM)',
      `${femtoseconds(duration)}; Fourier limit ${femtoseconds(fourierLimit)}`,
    ],
    [
      'bandwidth (FWHM)',
      `${inElectronvolts(bandwidth, 4)} (${brief((nanometres * bandwidth) / carrier.photonEnergy)} nm at ${brief(nanometres, 4)} nm)`,
    ],
    ...treatment.map((step, i) => [i === 0 ? 'the table' : '', step]),
  ];
}
