import base from '../test/ava.config.js';

/** For the copies that planted-faults.test.ts makes. */
export default { ...base, files: ['build/faults/*.test.js'] };
