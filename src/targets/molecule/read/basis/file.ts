import { InputError } from '../../../../core/errors.js';
import type { BasisShell } from '../../../../electronic/gaussian/contractions.js';
import { symbolOf } from '../elements.js';
import { HIGHEST_L } from '../limits.js';
import { contentLines, fault, quoted } from '../lines.js';
import { assertSoundShell, type BasisFile } from './entries.js';
import { isGaussian, parseGaussian } from './gaussian.js';
import { parseBasisJson } from './json.js';
import { isNwchem, parseNwchem } from './nwchem.js';
import { parseTurbomole } from './turbomole.js';

/** The content decides the format, not the name. */
export function parseBasis(text: string, file: string): BasisFile {
  if (text.trimStart().startsWith('{')) return parseBasisJson(text, file);
  const lines = contentLines(text, file);
  const remedy =
    'Give a basis in the format of Gaussian94, NWChem or Turbomole, or as JSON from the Basis Set Exchange.';
  if (lines.length === 0) throw fault({ file }, 'the file is empty', remedy);
  const turbomole = parseTurbomole(lines);
  if (turbomole) return turbomole;
  if (isNwchem(lines)) return parseNwchem(lines);
  if (isGaussian(lines)) return parseGaussian(lines);
  throw fault(lines[0], `${quoted(lines[0].text)} does not begin a basis set`, remedy);
}

/** One Gaussian fits a 1s orbital best at 0.28 Z². Any set with a core has a tighter one. */
function lacksCore(shells: readonly BasisShell[], atomicNumber: number): boolean {
  const isTight = (exponent: number): boolean => exponent > 0.2 * atomicNumber ** 2;
  return atomicNumber > 2 && !shells.some(({ l, exponents }) => l === 0 && exponents.some(isTight));
}

/** @param hasNucleus whether any atom of this element is not a ghost. */
export function shellsFromFile(
  { entries, corePotentials }: BasisFile,
  file: string,
  atomicNumber: number,
  hasNucleus: boolean,
): BasisShell[] {
  const symbol = symbolOf(atomicNumber);
  const allElectron = 'Core potentials are not supported: use an all-electron set.';
  const corePotential = corePotentials.get(atomicNumber);
  if (corePotential && hasNucleus)
    throw new InputError(
      `${symbol} needs an effective core potential (ECP)`,
      allElectron,
      corePotential,
    );
  const own = entries.filter((entry) => entry.atomicNumber === atomicNumber);
  if (own.length === 0) {
    const present = [...new Set(entries.map((entry) => symbolOf(entry.atomicNumber)))];
    throw new InputError(
      `${file} has no basis for ${symbol}`,
      `It has ${present.slice(0, 20).join(', ') || 'no elements'}${present.length > 20 ? ' and more' : ''}. Add ${symbol}, or give the basis by element.`,
    );
  }
  const { shells, place, fault: unread } = own[0];
  if (unread) throw unread;
  if (own.length > 1) {
    const problem = `there is a second basis for ${symbol}, after that on line ${place.line}`;
    throw new InputError(problem, 'Keep one of them.', own[1].place);
  }
  if (shells.length === 0) throw new InputError(`${symbol} has no shells`, 'Add them.', place);
  const checked = shells.map((shell) => {
    assertSoundShell(shell);
    const { place: at, ...plain } = shell;
    if (shell.l <= HIGHEST_L) return plain;
    throw new InputError(
      `this shell has l = ${shell.l}, beyond g`,
      'Remove it, or use a smaller set.',
      at,
    );
  });
  if (!hasNucleus || !lacksCore(checked, atomicNumber)) return checked;
  throw new InputError(
    `the basis for ${symbol} has no function tight enough for its 1s electrons, as if it were made for an effective core potential (ECP)`,
    allElectron,
    place,
  );
}
