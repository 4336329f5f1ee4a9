export type { MoleculeResponseResults as ResponseResults } from './molecule/settings.js';
