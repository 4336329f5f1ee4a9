/** The limit that `ulimit -v` sets, as many clusters do. It counts what is reserved, used or not. */
import { existsSync, readFileSync } from 'node:fs';

function numberIn(file: string, pattern: RegExp): number | undefined {
  const found = existsSync(file) ? pattern.exec(readFileSync(file, 'utf8')) : undefined;
  return found ? Number(found[1]) : undefined;
}

let limit: number | undefined;

/** In bytes, and infinite if there is none. */
export function addressSpaceLimit(): number {
  return (limit ??= numberIn('/proc/self/limits', /^Max address space +(\d+)/m) ?? Infinity);
}

/** The C library reserves 64 MB for each of Node's own threads when that first needs memory. */
const STILL_TO_COME = 200e6;

/** The bytes that this process may still reserve. */
export function addressSpaceLeft(): number {
  if (addressSpaceLimit() === Infinity) return Infinity;
  const taken = 1024 * (numberIn('/proc/self/status', /^VmSize:\s*(\d+) kB/m) ?? 0);
  return addressSpaceLimit() - taken - STILL_TO_COME;
}
