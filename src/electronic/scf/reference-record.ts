/** A reference as numbers and arrays, for a cache or another thread. */
import type { NumericRecord } from '../../core/record.js';
import type { Vector3 } from '../../core/vector.js';
import type { Matrix } from '../../linalg/matrix.js';
import { pairRows } from '../gaussian/cholesky-vectors.js';
import { referenceWarnings } from './reference-warnings.js';
import type { Reference, SymmetricMolecule } from './reference.js';

/** The records of a ground state and of excited states hold this one, and change with it. */
export const REFERENCE_KIND = { name: 'reference', format: 1 };

const SECOND_MOMENTS = ['xx', 'xy', 'xz', 'yy', 'yz', 'zz'];

/** The arrays are shared, not copied. */
export function referenceRecord(reference: Reference): NumericRecord {
  const { energy, nuclearRepulsion, occupied, position, secondMoments, repulsion } = reference;
  const { lowering, isBroken } = reference;
  return {
    numbers: { energy, nuclearRepulsion, occupied, lowering, isBroken: Number(isBroken) },
    arrays: {
      dipole: new Float64Array(reference.dipole),
      nuclearDipole: new Float64Array(reference.nuclearDipole),
      orbitalEnergies: reference.orbitalEnergies,
      irreps: new Float64Array(reference.irreps),
      unstableIrreps: new Float64Array(reference.unstableIrreps),
      coefficients: reference.coefficients.data,
      hamiltonian: reference.hamiltonian.data,
      ...{ x: position[0].data, y: position[1].data, z: position[2].data },
      ...Object.fromEntries(SECOND_MOMENTS.map((name, k) => [name, secondMoments[k].data])),
      ...Object.fromEntries(repulsion.byIrrep.map(({ data }, irrep) => [`cholesky${irrep}`, data])),
    },
  };
}

export function restoreReference(
  { molecule, group }: SymmetricMolecule,
  { numbers, arrays }: NumericRecord,
): Reference {
  const irreps = Array.from(arrays.irreps, (irrep) => irrep | 0);
  const vector = (name: string): Vector3 => [arrays[name][0], arrays[name][1], arrays[name][2]];
  const matrix = (name: string): Matrix => {
    const data = arrays[name];
    return { rows: data.length / irreps.length, columns: irreps.length, data };
  };
  const pairs = pairRows(irreps, group.irreps.length);
  const byIrrep = pairs.counts.map((rows, irrep) => {
    const data = arrays[`cholesky${irrep}`];
    return { rows, columns: rows && data.length / rows, data };
  });
  const reference = {
    ...{ molecule, group, irreps },
    energy: numbers.energy,
    nuclearRepulsion: numbers.nuclearRepulsion,
    occupied: numbers.occupied,
    // Version 0.1 stored neither of these.
    lowering: numbers.lowering || 0,
    isBroken: numbers.isBroken === 1,
    dipole: vector('dipole'),
    nuclearDipole: vector('nuclearDipole'),
    orbitalEnergies: arrays.orbitalEnergies,
    unstableIrreps: [...arrays.unstableIrreps],
    coefficients: matrix('coefficients'),
    hamiltonian: matrix('hamiltonian'),
    position: [matrix('x'), matrix('y'), matrix('z')] as const,
    secondMoments: SECOND_MOMENTS.map(matrix),
    repulsion: { ...pairs, byIrrep },
  };
  return { ...reference, warnings: referenceWarnings(reference) };
}
