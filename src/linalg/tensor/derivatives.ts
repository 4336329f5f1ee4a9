/**
 * The product rule on a graph of tensors. Derivatives are graphs again, so they can be planned or
 * differentiated once more. Complex tensors are holomorphic in their inputs: nothing is conjugated.
 */
import { ancestry, copyTerm, sum, type Tensor, type TensorTerm, zero } from './tensor.js';

/** Forward mode: the change of `output` when the input or constant `variable` changes by `change`. */
export function tangent(output: Tensor, variable: Tensor, change: Tensor): Tensor {
  const changes = new Map([[variable, change]]);
  for (const tensor of ancestry([output])) {
    const terms = tensor.terms.flatMap((term) =>
      term.operands.flatMap((operand, i): TensorTerm[] => {
        const changed = changes.get(operand.tensor);
        if (!changed) return [];
        return [{ ...term, operands: term.operands.with(i, { ...operand, tensor: changed }) }];
      }),
    );
    if (terms.length > 0) changes.set(tensor, sum(tensor.spaces, terms));
  }
  return changes.get(output) ?? zero(output.spaces);
}

/** Reverse mode: the gradient of Σ weight · output with respect to an input or a constant. */
export function gradient(
  weighted: readonly (readonly [weight: Tensor, output: Tensor])[],
  variable: Tensor,
): Tensor {
  const tensors = ancestry(weighted.map(([, output]) => output));
  /** For each tensor that depends on the variable, the terms of the gradient with respect to it. */
  const shares = new Map<Tensor, TensorTerm[]>([[variable, []]]);
  for (const tensor of tensors) {
    const parts = tensor.terms.flatMap((term) => term.operands);
    if (parts.some((part) => shares.has(part.tensor))) shares.set(tensor, []);
  }
  for (const [weight, output] of weighted) shares.get(output)?.push(copyTerm(weight));

  for (const tensor of tensors.toReversed()) {
    const weight = sum(tensor.spaces, shares.get(tensor) ?? []);
    for (const term of tensor.terms) {
      // The sum and one operand change places.
      term.operands.forEach((operand, i) =>
        shares.get(operand.tensor)?.push({
          ...term,
          indices: operand.indices,
          operands: term.operands.with(i, { tensor: weight, indices: term.indices }),
          unfolds: !term.unfolds,
        }),
      );
    }
  }
  return sum(variable.spaces, shares.get(variable) ?? []);
}
