/**
 * Vega and Vega-Lite, from their prebuilt bundles. These load in a quarter of the time of the
 * packages' several hundred modules, and Vega's is the one that the page carries.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { compileFunction } from 'node:vm';

interface Libraries {
  readonly vega: typeof import('vega');
  readonly vegaLite: typeof import('vega-lite');
  /** The text of Vega's bundle, under its licence. */
  readonly vegaScript: string;
}

/** The packages do not export their bundles, which lie beside their entry points. */
function packageFile(name: string, file: string): string {
  return readFileSync(join(dirname(createRequire(import.meta.url).resolve(name)), file), 'utf8');
}

/** A UMD bundle fills `exports` when it is given a `module`. */
function evaluate(script: string, dependency?: object): unknown {
  const exports = {};
  const bundle = compileFunction(script, ['exports', 'module', 'require']);
  bundle.call(undefined, exports, { exports }, () => dependency);
  return exports;
}

let loaded: Libraries | undefined;

export function libraries(): Libraries {
  if (loaded) return loaded;
  const script = packageFile('vega', 'vega.min.js');
  const vega = evaluate(script) as Libraries['vega'];
  const liteScript = packageFile('vega-lite', 'vega-lite.min.js');
  const vegaLite = evaluate(liteScript, vega) as Libraries['vegaLite'];
  const licence = packageFile('vega', '../LICENSE');
  const vegaScript = `/*\n${licence}*/\n${script.replace(/^\/\/# sourceMappingURL=.*$/m, '')}`;
  return (loaded = { vega, vegaLite, vegaScript });
}
