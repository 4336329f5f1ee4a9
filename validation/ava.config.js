import base from '../ava.config.js';

export default { ...base, files: ['validation/**/*.test.ts'], timeout: '60m' };
