/** The names of a molecule's files, apart from their writers, which a run of an atom need not load. */
export const MOLDEN_FILE = 'orbitals.molden';
export const FCIDUMP_FILE = 'FCIDUMP';
