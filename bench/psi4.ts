/** Psi4 as a peer in Hartree-Fock. */
import { ELEMENTS } from '../src/electronic/atom/elements.js';
import type { Accuracy } from '../src/contracts/plan.js';
import type { Molecule, PlacedShell } from '../src/electronic/gaussian/molecule.js';
import { THRESHOLDS } from '../src/electronic/scf/settings.js';
import { scratch } from '../test/helpers.js';
import { targetOf } from '../test/electronic/scf/references.js';
import { type Process, timeProcess } from './timing.js';

interface MoleculeFile {
  readonly target: object;
  readonly accuracy: Accuracy;
  readonly numerics?: { readonly symmetry: boolean };
}

function shellLines({ l, exponents, coefficients }: PlacedShell): string[] {
  return coefficients.flatMap((own) => {
    const lines = exponents.flatMap((exponent, i) =>
      own[i] === 0 ? [] : [`${exponent.toExponential(15)} ${own[i].toExponential(15)}`],
    );
    return [`${'SPDFG'[l]} ${lines.length} 1.00`, ...lines];
  });
}

/** An input for Psi4 with our own geometry and basis, and exact integrals. It prints the energy. */
function psi4Input(
  { atoms, shells, charge }: Molecule,
  symmetry: boolean,
  convergence: number,
): string {
  const symbols = atoms.map(({ atomicNumber }) => ELEMENTS[atomicNumber - 1]);
  const basis = [...new Set(symbols)].flatMap((symbol) => [
    `${symbol} 0`,
    ...shells.filter(({ atom }) => atom === symbols.indexOf(symbol)).flatMap(shellLines),
    '****',
  ]);
  const geometry = atoms.map(
    ({ ghost, position }, i) =>
      `${ghost ? '@' : ''}${symbols[i]} ${position.map((x) => x.toFixed(14)).join(' ')}`,
  );
  return [
    'memory 3 GB',
    ...[
      'molecule {',
      `${charge} 1`,
      ...geometry,
      'units bohr',
      'no_com',
      'no_reorient',
      ...(symmetry ? [] : ['symmetry c1']),
      '}',
    ],
    ...['basis {', 'assign own', '[own]', 'spherical', '****', ...basis, '}'],
    ...[
      `set puream ${!shells.some(({ cartesian }) => cartesian)}`,
      'set scf_type pk',
      'set df_scf_guess false',
      `set d_convergence ${convergence}`,
    ],
    "print(repr(energy('scf')))",
    '',
  ].join('\n');
}

/** The function that has Psi4 solve the target of a run file, to the same threshold. */
export function psi4Runner(command: string, input: object): () => Process {
  const { target, accuracy, numerics: { symmetry } = { symmetry: true } } = input as MoleculeFile;
  const { molecule } = targetOf(target, { accuracy, symmetry });
  const cwd = scratch({ 'psi4.in': psi4Input(molecule, symmetry, THRESHOLDS[accuracy].gradient) });
  return () => timeProcess(['sh', '-c', `${command} psi4.in psi4.out`], { cwd });
}
