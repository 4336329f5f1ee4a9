import { writeFileSync } from 'node:fs';
import { packagePath } from '../src/core/package.js';
import { runFileJsonSchema } from '../src/input/methods/index.js';

writeFileSync(
  packagePath('run-file.schema.json'),
  `${JSON.stringify(runFileJsonSchema(), null, 2)}\n`,
);
