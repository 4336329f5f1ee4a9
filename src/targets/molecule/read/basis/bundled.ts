/** The basis sets that come with the package, in its folder basis/. */
import { InputError } from '../../../../core/errors.js';
import { packagePath } from '../../../../core/package.js';
import type { BasisShell } from '../../../../electronic/gaussian/contractions.js';
import type { Contraction } from '../../../../electronic/gaussian/molecule.js';
import { namesIn } from '../../../../io/files.js';
import { readTextFile } from '../../../../io/text-file.js';
import { symbolOf } from '../elements.js';

interface BundledSet {
  readonly format: 1;
  readonly name: string;
  readonly extends?: string;
  readonly cartesian: boolean;
  readonly references: readonly string[];
  readonly elements: Readonly<Partial<Record<string, readonly Contraction[]>>>;
}

/** One spelling for 6-31G*, 6-31g(d) and 631gs. */
function plainName(name: string): string {
  return name
    .toLowerCase()
    .replace(/[\s_\p{Pd}−]/gu, '')
    .replace(/\(d,?p\)$/, '**')
    .replace(/\(d\)$/, '*')
    .replaceAll('*', 's')
    .replace(/^sadlejpvtz$/, 'sadlej');
}

function bundledFiles(): string[] {
  return namesIn(packagePath('basis')).filter((file) => file.endsWith('.json'));
}

function load(file: string): BundledSet {
  return JSON.parse(readTextFile(packagePath('basis', file), Infinity)) as BundledSet;
}

export function bundledNames(): string[] {
  return bundledFiles().map((file) => load(file).name);
}

export function bundledSet(name: string): BundledSet | undefined {
  const file = bundledFiles().find((file) => plainName(file) === `${plainName(name)}.json`);
  return file === undefined ? undefined : load(file);
}

export function bundledShells(set: BundledSet, atomicNumber: number): BasisShell[] {
  const symbol = symbolOf(atomicNumber);
  const own = set.elements[symbol];
  const base = set.extends === undefined ? undefined : bundledSet(set.extends);
  if (own) {
    const shells = [...(base ? bundledShells(base, atomicNumber) : []), ...own];
    return shells.map((shell) => ({ ...shell, cartesian: set.cartesian }));
  }
  const remedy = base?.elements[symbol]
    ? `Give the basis by element, with ${base.name} for ${symbol}, and add diffuse: { ${symbol}: 1 }.`
    : `Give the basis by element, with another set or a file for ${symbol}.`;
  throw new InputError(
    `${set.name} is bundled for ${Object.keys(set.elements).join(', ')}, but not for ${symbol}`,
    remedy,
  );
}
