/**
 * Fills `weights` so that Σ weights(i) f(i) is the polynomial through f(0), f(1), … at `position`;
 * and `slopes`, if given, likewise for its derivative.
 */
export function lagrangeWeights(
  position: number,
  weights: Float64Array,
  slopes?: Float64Array,
): void {
  for (let i = 0; i < weights.length; i++) {
    let product = 1;
    let derivative = 0;
    let denominator = 1;
    for (let k = 0; k < weights.length; k++) {
      if (k === i) continue;
      derivative = derivative * (position - k) + product;
      product *= position - k;
      denominator *= i - k;
    }
    weights[i] = product / denominator;
    if (slopes) slopes[i] = derivative / denominator;
  }
}
