import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { VERSION } from '../core/package.js';
import { Source, valueAt } from '../input/source.js';
import { POINTS_FOLDER, RUN_FILE } from '../run/folder/layout.js';
import { settingsFile } from '../run/folder/settings.js';
import { findSummary } from '../run/folder/summary.js';

/**
 * The scan with the window of the points that an earlier release left in `out`, unless the input
 * names one. The points that are added or transformed now must be comparable with those.
 */
export function withEarlierWindow(source: Source, out: string): Source {
  const points = join(out, POINTS_FOLDER);
  const isScanned = valueAt(source.value, ['scan', 'spectrum.window']) !== undefined;
  if (isScanned || !source.leavesOut(['spectrum', 'window']) || !existsSync(points)) return source;
  const earlier = readdirSync(points)
    .map((name) => join(points, name))
    .filter((folder) => existsSync(join(folder, RUN_FILE)))
    .find((folder) => (findSummary(folder)?.version ?? VERSION) !== VERSION);
  if (earlier === undefined) return source;
  const file = settingsFile(earlier);
  const window = valueAt(Source.fromFile(file).value, ['spectrum', 'window']);
  return window === undefined
    ? source
    : source.with({ 'spectrum.window': window }, () => ({ file }));
}
