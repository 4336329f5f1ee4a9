import { fold, unfold, zero, type Tensor } from '../../linalg/tensor/tensor.js';
import { equationsOver, type Spaces } from './spaces.js';

/** X1 Y1 / 2 as a vector over the excitations, where X1 and Y1 are the singles of x and y. */
export function halfProduct(spaces: Spaces, x: Tensor, y: Tensor): Tensor {
  const { singles, doubles, excitations } = spaces;
  if (!doubles) return zero([excitations]);
  const equations = equationsOver(spaces).set('x', unfold(singles, x)).set('y', unfold(singles, y));
  return fold(doubles, equations.define('xy[aibj] = x[ai] y[bj]').get('xy[aibj]'));
}
