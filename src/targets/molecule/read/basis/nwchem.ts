/** NWChem's format: a library, a download from the Basis Set Exchange, or a whole input file. */
import { range } from '../../../../core/arrays.js';
import type { Place } from '../../../../core/errors.js';
import { atomicNumberOf } from '../elements.js';
import { fault, type Line, placeOf, quoted, startsWithNumber, wordsOf } from '../lines.js';
import { type BasisEntry, type BasisFile, columnsOf, momentaOf, shellsOf } from './entries.js';

const BLOCK_HEAD = /^(basis|ecp)(\s|$)/i;
const SHELL_HEAD = /^[a-z]\w*\s+(?:[a-z]|spd?)(?:\s+rel)?$/i;
const KEYWORD = /^(spherical|cartesian|(no)?print|(no)?segment|rel|bse)$/i;
/** NWChem's own libraries only point to their core potentials. The def2 sets have them after Kr. */
const LIBRARY_POINTER = /^associated_ecp\s/i;
const AFTER_KRYPTON = range(37, 55);

interface NwchemBlock {
  readonly isBasis: boolean;
  readonly name: string;
  readonly cartesian: boolean;
  readonly body: readonly Line[];
}

export function isNwchem(lines: readonly Line[]): boolean {
  return lines.some(({ text }) => BLOCK_HEAD.test(text)) || SHELL_HEAD.test(lines[0].text);
}

function blockOf(head: Line, body: readonly Line[]): NwchemBlock {
  const [kind, ...words] = head.text.toLowerCase().match(/"[^"]*"|\S+/g) ?? [];
  const [name = 'ao basis', stray] = words.filter((word) => !KEYWORD.test(word)) as (
    string | undefined
  )[];
  if (stray !== undefined)
    throw fault(head, `${quoted(stray)} is not known here`, 'Write SPHERICAL or CARTESIAN.');
  const cartesian = !words.includes('spherical');
  return { isBasis: kind === 'basis', name: name.replaceAll('"', ''), cartesian, body };
}

function blocksOf(lines: readonly Line[]): NwchemBlock[] {
  const blocks: NwchemBlock[] = [];
  let start = -1;
  lines.forEach((line, index) => {
    if (start >= 0) {
      if (!/^end$/i.test(line.text)) return;
      blocks.push(blockOf(lines[start], lines.slice(start + 1, index)));
      start = -1;
    } else if (BLOCK_HEAD.test(line.text)) start = index;
    else if (
      blocks.length > 0 &&
      SHELL_HEAD.test(line.text) &&
      startsWithNumber(lines[index + 1] ?? line)
    )
      throw fault(line, 'this shell comes after the END', 'Move it above that line.');
  });
  if (start >= 0)
    throw fault(lines[start], 'this block has no END', 'If the file is whole, add that line.');
  if (blocks.some(({ isBasis }) => isBasis) || !SHELL_HEAD.test(lines[0].text)) return blocks;
  const end = lines.findIndex(({ text }) => /^end$/i.test(text) || BLOCK_HEAD.test(text));
  const body = end < 0 ? lines : lines.slice(0, end);
  return [{ isBasis: true, name: 'ao basis', cartesian: true, body }, ...blocks];
}

function assertShellHead(head: Line): void {
  if (/\slibrary\s/i.test(head.text))
    throw fault(
      head,
      "this names a set in NWChem's library",
      'Name it in target.basis, or give its shells.',
    );
  if (!SHELL_HEAD.test(head.text))
    throw fault(head, `${quoted(head.text)} does not begin a shell`, 'Write, for example, O S.');
}

/** The functions of a shell by most of its rows, so that an odd row gets the blame; never more than rows. */
function functionsIn(rows: readonly Line[]): number {
  const widths = rows.map((row) => wordsOf(row).length - 1).sort((a, b) => a - b);
  return Math.min(Math.max(1, widths[(widths.length - 1) >> 1]), rows.length);
}

function entriesOf({ body, cartesian }: NwchemBlock): BasisEntry[] {
  const byTag = new Map<string, BasisEntry>();
  for (let start = 0, end = 1; start < body.length; start = end++) {
    while (end < body.length && startsWithNumber(body[end])) end++;
    const [head, ...rows] = body.slice(start, end);
    assertShellHead(head);
    const [tag, letters] = wordsOf(head).map((word) => word.toLowerCase());
    // Ghosts take the basis of their element, and the newest elements once had names such as Uuo.
    if (/^(bq|uu)/.test(tag)) continue;
    const atomicNumber = atomicNumberOf(tag);
    if (atomicNumber === undefined)
      throw fault(head, `${quoted(tag)} is not an element`, 'Give its symbol.');
    if (rows.length === 0)
      throw fault(head, 'this shell has no primitives', 'Add them, or remove it.');
    const momenta = momentaOf(head, letters);
    const width = momenta.length > 1 ? momenta.length : functionsIn(rows);
    const entry = byTag.get(tag) ?? { atomicNumber, shells: [], place: placeOf(head) };
    entry.shells.push(...shellsOf(momenta, columnsOf(rows, width), cartesian, placeOf(head)));
    byTag.set(tag, entry);
  }
  return [...byTag.values()];
}

export function parseNwchem(lines: readonly Line[]): BasisFile {
  const blocks = blocksOf(lines);
  const sets = blocks.filter(({ isBasis }) => isBasis);
  // Beside the orbitals' basis there may be others, for fitting.
  const orbital = sets.filter(({ name }) => name === 'ao basis');
  const corePotentials = new Map<number, Place>();
  const pointer = lines.find(({ text }) => LIBRARY_POINTER.test(text));
  if (pointer) for (const element of AFTER_KRYPTON) corePotentials.set(element, placeOf(pointer));
  for (const line of blocks.flatMap(({ isBasis, body }) => (isBasis ? [] : body))) {
    const element = startsWithNumber(line) ? undefined : atomicNumberOf(wordsOf(line)[0]);
    if (element && !corePotentials.has(element)) corePotentials.set(element, placeOf(line));
  }
  return { entries: (orbital.length > 0 ? orbital : sets).flatMap(entriesOf), corePotentials };
}
