/** `npm run schema`: writes the files that follow from the registry and the schemas. */
import { writeFileSync } from 'node:fs';
import { packagePath } from '../src/core/package.js';
import { loadAll } from '../src/run/catalogue.js';
import { runFileJsonSchema, runFileReference } from './run-file-reference.js';
import { staticRegistry } from './static-registry.js';

writeFileSync(packagePath('src', 'registry-static.ts'), await staticRegistry());
await loadAll();
writeFileSync(
  packagePath('run-file.schema.json'),
  `${JSON.stringify(runFileJsonSchema(), null, 2)}\n`,
);
writeFileSync(packagePath('docs', 'run-file-reference.md'), await runFileReference());
