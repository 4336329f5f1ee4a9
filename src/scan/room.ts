import { assertNoClash, isFolder } from '../io/folder/holdings.js';
import { clashesIn } from '../run/folder/directory.js';
import { pointDirectory, POINTS_FOLDER, RUN_FILE, TARGETS_FOLDER } from '../run/folder/layout.js';
import { reportFiles, scanFiles } from '../run/folder/outputs.js';
import type { InternalOptions } from '../run/options.js';
import { isAveraged } from './input/scan.js';
import { scanSettings } from './own-files.js';
import type { Survey } from './survey.js';

/**
 * Refuses the scan if a file in its folder, or in that of a point that is to run, is in the way.
 *
 * @param added the names that the caller will write besides the scan's.
 */
export function assertRoomForScan(
  { scan, parameters, pointFiles, seriesFiles, invalid }: Survey,
  tasks: readonly { readonly point: number }[],
  options: InternalOptions,
  added: readonly string[] = [],
): void {
  const { out, report, resume } = options;
  const files = scanFiles(pointFiles, parameters.some(isAveraged));
  const begun = [...tasks, ...invalid]
    .map(({ point }) => pointDirectory(out, point))
    .filter(isFolder);
  const names = [
    ...files,
    ...(report ? reportFiles(out, files) : []),
    ...added,
    `${POINTS_FOLDER}/`,
    `${TARGETS_FOLDER}/`,
  ];
  const ofPoint = resume ? pointFiles : [...pointFiles, RUN_FILE];
  assertNoClash([
    ...clashesIn(out, names, scanSettings(scan.source), options),
    ...begun.flatMap((folder) => clashesIn(folder, ofPoint, undefined, options, seriesFiles)),
  ]);
}
