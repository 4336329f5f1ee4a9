import { InputError } from '../../core/errors.js';
import { isContainer, type Overrides, type Source, valueAt } from '../../io/run-file/source.js';

/** Whether the dotted path `inner` is `outer`, or lies below it. */
export function covers(outer: string, inner: string): boolean {
  return `${inner}.`.startsWith(`${outer}.`);
}

function entriesOf(value: unknown): [string, unknown][] {
  return isContainer(value) && !Array.isArray(value) ? Object.entries(value) : [];
}

/** A copy of `map` in which `key` keeps its place, or has gone if `value` is null. */
function withEntry(map: unknown, key: string, value: unknown): Record<string, unknown> {
  const entries = new Map(entriesOf(map));
  if (value === null) entries.delete(key);
  else entries.set(key, value);
  return Object.fromEntries(entries);
}

/** The scan with `value` at `path`, which names a scanned key or one key of its range. */
function scanWith(scan: unknown, path: string, value: unknown): Record<string, unknown> | null {
  const [, key, part] = /^(.+)\.(from|to|points|spacing)$/.exec(path) ?? [];
  // A scanned key may itself end so, as numerics.grid.points does.
  const isOfRange = key && !isContainer(value) && valueAt(scan, [path]) === undefined;
  const changed = isOfRange
    ? withEntry(scan, key, withEntry(valueAt(scan, [key]), part, value))
    : withEntry(scan, path, value);
  return Object.keys(changed).length > 0 ? changed : null;
}

function assertNotScanned(path: string, scan: unknown): void {
  const [scanned] = entriesOf(scan).find(([key]) => covers(key, path)) ?? [];
  if (scanned === undefined) return;
  throw new InputError(
    'the scan sets this key, so this value would be ignored',
    `Change the scan with scan.${scanned}=[...], or take the key out of it with scan.${scanned}=null.`,
    { file: '--set', key: [path] },
  );
}

/** `source.with`, for a user's overrides. The keys of `scan` have dots in them, and stay whole. */
export function withUserOverrides(source: Source, overrides: Overrides): Source {
  const plain = Object.entries(overrides).filter(([path]) => !path.startsWith('scan.'));
  let result = source.with(Object.fromEntries(plain));
  for (const [path, value] of Object.entries(overrides)) {
    if (!path.startsWith('scan.')) continue;
    const scan = scanWith(valueAt(result.value, ['scan']), path.slice('scan.'.length), value);
    result = result.with({ scan });
  }
  for (const [path] of plain) assertNotScanned(path, valueAt(result.value, ['scan']));
  return result;
}
