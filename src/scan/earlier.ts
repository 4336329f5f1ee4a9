/** What a scan takes over from its folder when it goes on, so that old and new points are comparable. */
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { VERSION } from '../core/package.js';
import { withStoredTail, withAverageKeys } from './input/average-keys.js';
import { readScan } from './input/scan.js';
import { Source, valueAt } from '../io/run-file/source.js';
import { pointFolders } from '../run/folder/directory.js';
import { settingsFile } from '../run/folder/settings.js';
import { findPointSummary, findScanSummary } from './summary.js';

/** The settings of a point that an earlier release has begun, if `out` has one. */
function earlierSettings(out: string): string | undefined {
  return pointFolders(out)
    .filter(
      (folder) => (findPointSummary(out, Number(basename(folder)))?.version ?? VERSION) !== VERSION,
    )
    .map(settingsFile)
    .find((file) => existsSync(file));
}

export function isOfEarlierRelease(out: string): boolean {
  return earlierSettings(out) !== undefined;
}

/**
 * The scan with the value at `path` of the points that an earlier release left in `out`, unless it names one.
 *
 * @param decidedBy further paths whose scan makes that value differ from point to point.
 */
function withEarlier(source: Source, out: string, path: string, decidedBy: string[] = []): Source {
  const key = path.split('.');
  const isScanned = [path, ...decidedBy].some(
    (scanned) => valueAt(source.value, ['scan', scanned]) !== undefined,
  );
  const file = isScanned || !source.leavesOut(key) ? undefined : earlierSettings(out);
  if (file === undefined) return source;
  const value = valueAt(Source.fromFile(file).value, key);
  return value === undefined ? source : source.with({ [path]: value }, () => ({ file }));
}

export function withEarlierWindow(source: Source, out: string): Source {
  return withEarlier(source, out, 'spectrum.window');
}

/** Version 0.1 gave every molecule the lowest determinant, and had no key to say so. */
function withEarlierDeterminant(source: Source, out: string): Source {
  const isOpen =
    valueAt(source.value, ['target', 'basis']) !== undefined &&
    source.leavesOut(['target', 'occupation']);
  const file = isOpen ? earlierSettings(out) : undefined;
  if (file === undefined) return source;
  const stored = valueAt(Source.fromFile(file).value, ['target', 'occupation']);
  return stored === undefined
    ? source.with({ 'target.occupation': 'lowest' }, () => ({ file }))
    : source;
}

/** The scan with the earlier window, potential and determinant, and with averages as fine as those in `out`, wherever the input leaves that open. */
export function asResumed(given: Source, out: string): Source {
  const source = withEarlier(
    withEarlierDeterminant(withEarlierWindow(given, out), out),
    out,
    'target.potential',
    ['target', 'target.atom'],
  );
  const file = settingsFile(out);
  const isAveraged = valueAt(source.value, ['average']) !== undefined;
  if (!isAveraged || !findScanSummary(out) || !existsSync(file)) return source;
  const { each } = readScan(withStoredTail(Source.fromFile(file))).averages;
  return withAverageKeys(
    source,
    Object.fromEntries(each.map(({ name, resolution }) => [name, resolution])),
    true,
  );
}
