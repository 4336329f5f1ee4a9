/** A scan's settings, with copies of the files that they name, so that its folder can be run anywhere and later. */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Source } from '../io/run-file/source.js';
import { FILES_FOLDER } from '../run/folder/layout.js';
import { presetAt, withPaths } from '../run/folder/named-files.js';
import { formatRunFile, type StoredRunFile } from '../run/folder/run-file.js';

const PREAMBLE = `# The scan, with the axis that its spectra share. Bare numbers are in atomic units.
# Each folder under points/ has a run.yaml with every default filled in.
`;

/** `input` has its paths starting from the scan's folder. */
export function scanSettings(source: Source): StoredRunFile & { readonly input: unknown } {
  const copies = new Map<string, string | Buffer>();
  // The name holds a hash, since files from several folders may share theirs.
  const store = (path: string, content: string | Buffer): string => {
    const hash = createHash('sha256').update(content).digest('hex').slice(0, 8);
    const name = `${hash}-${basename(path).replace(/^[0-9a-f]{8}-/, '')}`;
    copies.set(`${FILES_FOLDER}/${name}`, content);
    return name;
  };
  const contentOf = (path: string): string | Buffer => {
    const preset = presetAt(path);
    if (!preset) return readFileSync(path);
    return formatRunFile(withPaths(preset, (inner) => store(inner, readFileSync(inner))));
  };
  const input = withPaths(source, (path) => `${FILES_FOLDER}/${store(path, contentOf(path))}`);
  return { input, text: PREAMBLE + formatRunFile(input), copies };
}
