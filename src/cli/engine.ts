import { setFlagsFromString } from 'node:v8';

/** Suits V8 to a short, numerical process. The library leaves its host's engine alone. */
export function tuneEngine(): void {
  // Left alone, V8 gives short-lived objects ever more room as a run goes on, to no gain here.
  setFlagsFromString('--semi-space-growth-factor=1');
  // Node 20 would spend a quarter of a short run optimizing the glue between kernels. Later
  // versions have a cheaper tier for that, and no such flag.
  if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=500000');
}
