/** The Hamiltonian as Knowles and Handy write it: Comput. Phys. Commun. 54, 75 (1989). */
import { refuse } from '../../core/errors.js';
import { repulsionIntegral } from '../../electronic/gaussian/cholesky-vectors.js';
import type { Hamiltonian } from '../../electronic/gaussian/hamiltonian.js';
import type { Reference } from '../../electronic/scf/reference.js';

export const FCIDUMP_FILE = 'FCIDUMP';

/** ORBSYM counts the irreps from 1 in Molpro's order. For the smaller groups it equals ours. */
const MOLPRO_ORDER: Readonly<Partial<Record<string, string>>> = {
  D2h: 'Ag B3u B2u B1g B1u B2g B3g Au',
  C2v: 'A1 B1 B2 A2',
  C2h: 'Ag Au Bu Bg',
  D2: 'A B3 B2 B1',
};

/** Smaller integrals are left out. */
const NEGLIGIBLE = 1e-14;

/** An FCIDUMP of this many orbitals takes 9 GB without symmetry. */
const MOST_ORBITALS = 200;

export function assertDumpFits(orbitals: number): void {
  if (orbitals <= MOST_ORBITALS) return;
  const problem = `the FCIDUMP of ${orbitals} orbitals would be too large: the limit is ${MOST_ORBITALS}`;
  refuse('export', problem, 'Take a smaller basis, or leave fcidump out.');
}

/** A line has four indices, and those that do not apply are 0. */
function record(value: number, indices: readonly number[]): string {
  const numbers = [0, 1, 2, 3].map((k) => String(indices.at(k) ?? 0).padStart(5));
  return `${value.toExponential(16).padStart(24)}${numbers.join('')}\n`;
}

function header({ hamiltonian: { group, irreps }, occupied }: Reference, frozen: number): string {
  const order = MOLPRO_ORDER[group.name]?.split(' ') ?? group.irreps;
  const symmetries = irreps.slice(frozen).map((irrep) => order.indexOf(group.irreps[irrep]) + 1);
  const sizes = `NORB=${symmetries.length},NELEC=${2 * (occupied - frozen)},MS2=0,`;
  return ` &FCI ${sizes}\n  ORBSYM=${symmetries.join(',')},\n  ISYM=1,\n &END\n`;
}

/** h(pq) + Σ over the frozen orbitals c of 2 (pq|cc) − (pc|cq) */
function withCore(hamiltonian: Hamiltonian, frozen: number, p: number, q: number): number {
  const { oneElectron, repulsion } = hamiltonian;
  let sum = oneElectron.data[p * oneElectron.columns + q];
  for (let c = 0; c < frozen; c++)
    sum += 2 * repulsionIntegral(repulsion, p, q, c, c) - repulsionIntegral(repulsion, p, c, c, q);
  return sum;
}

/** The frozen orbitals are left out, and act through the one-electron part and the constant. */
export function* fcidumpText(reference: Reference, frozen: number): Generator<string> {
  const { hamiltonian } = reference;
  const pairs: [number, number][] = [];
  for (let p = frozen; p < hamiltonian.irreps.length; p++)
    for (let q = frozen; q <= p; q++) pairs.push([p, q]);
  const numbered = (value: number, ...orbitals: number[]): string => {
    const indices = orbitals.map((p) => p - frozen + 1);
    return Math.abs(value) < NEGLIGIBLE ? '' : record(value, indices);
  };

  yield header(reference, frozen);
  for (const [index, [p, q]] of pairs.entries()) {
    yield pairs
      .slice(0, index + 1)
      .map(([r, s]) => numbered(repulsionIntegral(hamiltonian.repulsion, p, q, r, s), p, q, r, s))
      .join('');
  }
  for (const [p, q] of pairs) yield numbered(withCore(hamiltonian, frozen, p, q), p, q);
  let constant = hamiltonian.nuclearRepulsion;
  for (let c = 0; c < frozen; c++)
    constant += withCore(hamiltonian, 0, c, c) + withCore(hamiltonian, frozen, c, c);
  yield record(constant, []);
}
