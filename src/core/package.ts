import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** A path inside the installed package. `src/core` and `dist/core` lie equally deep. */
export function packagePath(...parts: string[]): string {
  return join(fileURLToPath(new URL('../..', import.meta.url)), ...parts);
}

/** Equal to the version in package.json; a test sees to it. */
export const VERSION = '0.2.0';
