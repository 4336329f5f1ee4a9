/** How closely the Hartree-Fock reference is computed. */
export interface Thresholds {
  /** The largest error of a repulsion integral between basis functions. */
  readonly cholesky: number;
  /** The largest element of FD − DF in orthonormal orbitals. */
  readonly gradient: number;
  /** Eigenvectors of the overlap with smaller eigenvalues are left out of the basis. */
  readonly linearDependence: number;
  readonly maxIterations: number;
}

const SHARED = { linearDependence: 1e-7, maxIterations: 400 };

export const THRESHOLDS: Readonly<Record<'draft' | 'normal' | 'tight', Thresholds>> = {
  draft: { cholesky: 1e-5, gradient: 1e-6, ...SHARED },
  normal: { cholesky: 1e-8, gradient: 1e-8, ...SHARED },
  tight: { cholesky: 1e-10, gradient: 1e-10, ...SHARED },
};
