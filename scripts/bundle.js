// Joins the compiled command and the libraries that every run loads into a few files. Node takes
// longer to load those hundreds of modules one by one than the kernels take for a usual run.
// The library and the scan workers stay as tsc wrote them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const BUNDLED = ['commander', 'csv-stringify', 'fastest-levenshtein', 'fft.js', 'yaml', 'zod'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

await build({
  entryPoints: ['dist/cli/main.js'],
  outdir: 'dist/cli',
  chunkNames: 'bundle-[hash]',
  allowOverwrite: true,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  minifyWhitespace: true,
  minifySyntax: true,
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  // The CommonJS libraries ask for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  logLevel: 'warning',
});

function licenceOf(name) {
  const folder = `node_modules/${name}`;
  const files = readdirSync(folder);
  const own = files.find((file) => /^licen[cs]e/i.test(file));
  const text = readFileSync(`${folder}/${own ?? 'README.md'}`, 'utf8');
  return `${name}\n\n${own ? text : text.slice(text.search(/^#+ licen[cs]e/im))}`;
}
writeFileSync('dist/cli/LICENSES.txt', BUNDLED.map(licenceOf).join('\n\n'));
