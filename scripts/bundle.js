// Joins the compiled command and the libraries that every run loads into one file. Node takes
// longer to load those hundreds of modules one by one than the kernels take for a usual run.
// The library and the scan workers stay as tsc wrote them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const BUNDLED = ['commander', 'csv-stringify', 'fastest-levenshtein', 'fft.js', 'yaml', 'zod'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

await build({
  entryPoints: ['dist/cli/main.js'],
  outfile: 'dist/cli/bundle.cjs',
  bundle: true,
  // As an ES module it would load every part of Node's own modules, used or not.
  format: 'cjs',
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  // yaml's build for browsers is made of ES modules, whose unused parts can be dropped.
  alias: { yaml: './node_modules/yaml/browser/index.js' },
  define: { 'import.meta.url': 'bundleUrl' },
  banner: {
    js: "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;",
  },
  logLevel: 'warning',
});
writeFileSync(
  'dist/cli/main.js',
  `#!/usr/bin/env node
import { createRequire } from 'node:module';
createRequire(import.meta.url)('./bundle.cjs');
`,
);

function licenceOf(name) {
  const folder = `node_modules/${name}`;
  const files = readdirSync(folder);
  const own = files.find((file) => /^licen[cs]e/i.test(file));
  const text = readFileSync(`${folder}/${own ?? 'README.md'}`, 'utf8');
  return `${name}\n\n${own ? text : text.slice(text.search(/^#+ licen[cs]e/im))}`;
}
writeFileSync('dist/cli/LICENSES.txt', BUNDLED.map(licenceOf).join('\n\n'));
