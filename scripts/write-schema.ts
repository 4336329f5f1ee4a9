/** `npm run schema`: writes the two files that are made from the schemas in src/input/. */
import { writeFileSync } from 'node:fs';
import { packagePath } from '../src/core/package.js';
import { runFileJsonSchema } from '../src/registry.js';
import { runFileReference } from './run-file-reference.js';

writeFileSync(
  packagePath('run-file.schema.json'),
  `${JSON.stringify(runFileJsonSchema(), null, 2)}\n`,
);
writeFileSync(packagePath('docs', 'run-file-reference.md'), await runFileReference());
