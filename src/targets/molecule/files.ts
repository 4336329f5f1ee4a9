/** The names of a molecule's files, apart from their writers, which a run of an atom need not load. */
export const MOLDEN_FILE = 'orbitals.molden';
export const FCIDUMP_FILE = 'FCIDUMP';
export const CUBE_NAME = /^density_\d{4}\.cube$/;

export function cubeName(frame: number): string {
  return `density_${String(frame).padStart(4, '0')}.cube`;
}
