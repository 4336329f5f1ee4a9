/** Gaussian's cube format, in bohr. */
import { scaled, X_AXIS, Y_AXIS, Z_AXIS } from '../../core/vector.js';
import {
  type DensityChange,
  densityLines,
  gridAround,
  type CubeSettings,
} from '../../electronic/gaussian/density.js';
import { nuclearCharge } from '../../electronic/gaussian/molecule.js';
import { pointToUser } from '../../electronic/gaussian/symmetry/placement.js';

const VALUES_IN_LINE = 6;

function headerLine(count: number, values: readonly number[]): string {
  const fields = values.map((value) => ` ${value.toFixed(6).padStart(11)}`);
  return `${String(count).padStart(5)}${fields.join('')}\n`;
}

/** Fortran's E13.5, whose exponent has two digits. */
function scientific(value: number): string {
  const [mantissa, exponent] = (Math.abs(value) < 1e-98 ? 0 : value).toExponential(5).split('e');
  return `${mantissa}E${exponent[0]}${exponent.slice(1).padStart(2, '0')}`.padStart(13);
}

/** The file's text, in pieces. */
export function* cubeText(
  change: DensityChange,
  settings: CubeSettings,
  time: number,
): Generator<string> {
  const { hamiltonian, placement } = change;
  const { atoms } = hamiltonian.molecule;
  const grid = gridAround(atoms, placement, settings);
  yield `Electron density less that of the ground state, in electrons per cubic bohr\nt = ${time} a.u.\n`;
  yield headerLine(atoms.length, grid.corner);
  for (const [axis, direction] of [X_AXIS, Y_AXIS, Z_AXIS].entries())
    yield headerLine(grid.counts[axis], scaled(direction, grid.spacing));
  for (const atom of atoms) {
    const charge = nuclearCharge(atom);
    yield headerLine(charge, [charge, ...pointToUser(placement, atom.position)]);
  }
  for (const line of densityLines(change, grid)) {
    const isLast = (k: number): boolean => (k + 1) % VALUES_IN_LINE === 0 || k === line.length - 1;
    yield Array.from(line, (value, k) => scientific(value) + (isLast(k) ? '\n' : '')).join('');
  }
}
