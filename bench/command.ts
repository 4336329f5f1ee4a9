import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../src/core/package.js';

export interface Cost {
  readonly seconds: number;
  readonly peakBytes: number;
}

const TELL_PEAK = `process.on('exit', () => console.log(process.resourceUsage().maxRSS));`;

/** What the built `attoprop run` takes for `input`, from the start of its process to the end. */
export function costOfRun(input: object, ...flags: string[]): Cost {
  const cwd = mkdtempSync(join(tmpdir(), 'attoprop-bench-'));
  try {
    writeFileSync(join(cwd, 'input.json'), JSON.stringify(input));
    writeFileSync(join(cwd, 'peak.cjs'), TELL_PEAK);
    const command = [packagePath('dist', 'cli', 'main.js'), 'run', 'input.json', '--quiet'];
    const args = ['--require=./peak.cjs', ...command, ...flags];
    const startedAt = performance.now();
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
    if (status !== 0) throw new Error(`the run failed:\n${stderr}`);
    return { seconds: (performance.now() - startedAt) / 1000, peakBytes: 1024 * Number(stdout) };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
