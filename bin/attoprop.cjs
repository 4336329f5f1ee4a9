#!/usr/bin/env node
/* global require, __dirname */
/* eslint-disable @typescript-eslint/no-require-imports -- as an ES module it would start later */
// A git URL brings only the sources, which npm builds through the script `prepare`. This file is
// there even if that has not run, so that the command can say what is missing.
const launcher = `${__dirname}/../dist/cli/main.js`;

if (require('node:fs').existsSync(launcher)) require(launcher);
else {
  console.error(
    'error: attoprop has not been built, as happens when it is installed from git with scripts ' +
      'turned off. Install it without --ignore-scripts, or install the tarball that `npm pack` ' +
      'makes in a clone, which needs no script. In a clone, run `npm run build`.',
  );
  process.exitCode = 1;
}
