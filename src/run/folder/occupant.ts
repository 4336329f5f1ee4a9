/**
 * Keeps two processes of one machine from working in the same folder. Each leaves an empty file there
 * and then looks for those of others. It is no lock: what a dead process has left stops nobody.
 */
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { InputError, systemErrorCode, unlessFails } from '../../core/errors.js';
import { namesIn, removeIfEmpty, shortHash } from '../../io/files.js';

const MARK = /^\.running-([1-9]\d{0,8})-[0-9a-f]{8}$/;

/** Tells a living process from earlier ones of its number, where /proc does. A dead one has none. */
function birthOf(pid: number): string | undefined {
  if (!existsSync('/proc/self/stat')) return unlessFails(() => String(process.kill(pid, 0)));
  const stat = unlessFails(() => readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? '';
  // After the command's name come the state and, 19 fields on, the time of the start: see proc(5).
  const fields = stat.replace(/.*\) /s, '').split(' ');
  return fields[0] === 'Z' ? undefined : fields[19];
}

/** With the inode in it, the mark means nothing in a copy of the folder. */
function markOf(directory: string, pid: number): string {
  const identity = JSON.stringify([hostname(), birthOf(pid), statSync(directory).ino]);
  return `.running-${pid}-${shortHash(identity, 8)}`;
}

function marksIn(directory: string): { name: string; pid: number; isAlive: boolean }[] {
  return namesIn(directory).flatMap((name) => {
    const pid = Number(MARK.exec(name)?.[1]);
    return pid ? [{ name, pid, isAlive: name === markOf(directory, pid) }] : [];
  });
}

/** The processes of this machine that are at work in the folder. */
export function occupantsOf(directory: string): number[] {
  return marksIn(directory).flatMap(({ pid, isAlive }) => (isAlive ? [pid] : []));
}

function inUse(directory: string, pid: number): InputError {
  return new InputError(
    `attoprop is still at work in ${directory}, as process ${pid}`,
    'Wait for it or stop it, or choose another folder with --out.',
  );
}

/** Leaves this process's mark. It gives what takes that away, with any folders made for it alone. */
function enter(directory: string): () => void {
  const path = resolve(directory);
  let made: string | undefined;
  let mark: string | undefined;
  try {
    made = mkdirSync(path, { recursive: true });
    mark = join(path, markOf(path, process.pid));
    writeFileSync(mark, '', { flag: 'wx' });
  } catch (error) {
    if (mark && systemErrorCode(error) === 'EEXIST') throw inUse(directory, process.pid);
    // The work will meet the same fault, and tell of it.
    mark = undefined;
  }
  return () => {
    if (mark) rmSync(mark, { force: true });
    for (let folder = path; made && folder.length >= made.length; folder = dirname(folder)) {
      removeIfEmpty(folder);
      if (existsSync(folder)) break;
    }
  };
}

/** Does `work`, unless another process of this machine is at work in the folder. */
export async function occupy<T>(directory: string, work: () => T | Promise<T>): Promise<T> {
  const leave = enter(directory);
  try {
    const marks = marksIn(directory);
    const other = marks.find(({ pid, isAlive }) => isAlive && pid !== process.pid);
    if (other) throw inUse(directory, other.pid);
    const result = await work();
    for (const { name, isAlive } of marks)
      if (!isAlive) rmSync(join(directory, name), { force: true });
    return result;
  } finally {
    leave();
  }
}
