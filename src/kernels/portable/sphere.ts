import { NODE_HEAD, type SphereLadder, type SphereNodes, type StoredWaves } from '../wave-types.js';

const point = new Float64Array(4);

/** ψ and its derivative along the sphere's normal, at the node whose record begins at `node`, into `point`. */
function evaluate(
  { data, channels, channelStride, rowStride, imaginary }: StoredWaves,
  { order, seed, elements, channel }: SphereLadder,
  { radius, records }: SphereNodes,
  node: number,
): void {
  const normalCosine = records[node];
  const z = records[node + 1];
  const first = records[node + 3];
  const rows = records[node + 4];
  const normalSine = Math.sqrt(1 - normalCosine * normalCosine);
  const across = radius * normalSine;
  const r = Math.sqrt(z * z + across * across);
  const cosine = z / r;
  const sine = across / r;
  // The normal's parts along r and θ, with the factors of ψ = u Y / r and of ∂Y/∂θ.
  const radial = (normalCosine * cosine + normalSine * sine) / r;
  const polar = (normalSine * cosine - normalCosine * sine) / (r * r * sine);

  let harmonic = seed * sine ** order;
  let below = 0;
  point.fill(0);
  for (let l = order; channel[l] >= 0 && channel[l] < channels; l++) {
    const above = (cosine * harmonic - elements[l] * below) / elements[l + 1];
    // sin θ ∂Y(l)/∂θ = l c(l+1) Y(l+1) − (l + 1) c(l) Y(l−1)
    const turn = l * elements[l + 1] * above - (l + 1) * elements[l] * below;
    const ofValue = polar * turn - (radial * harmonic) / r;
    for (let part = 0; part < 2; part++) {
      let u = 0;
      let slope = 0;
      let at = channel[l] * channelStride + first * rowStride + part * imaginary;
      for (let i = node + NODE_HEAD; i < node + NODE_HEAD + rows; i++, at += rowStride) {
        u += records[i] * data[at];
        slope += records[i + rows] * data[at];
      }
      point[part] += (harmonic / r) * u;
      point[2 + part] += radial * harmonic * slope + ofValue * u;
    }
    below = harmonic;
    harmonic = above;
  }
}

export function sphere(
  waves: StoredWaves,
  ladder: SphereLadder,
  nodes: SphereNodes,
  out: Float64Array,
): void {
  const { count, radius, momentum, records } = nodes;
  for (let i = 0, node = 0, at = 0; i < count; i++, node += NODE_HEAD + 2 * records[node + 4]) {
    evaluate(waves, ladder, nodes, node);
    const cos = Math.cos(records[node + 2]);
    const sin = Math.sin(records[node + 2]);
    // The normal derivative of R ψ exp(i angle)
    const slopeRe = point[0] + radius * (point[2] - momentum * records[node] * point[1]);
    const slopeIm = point[1] + radius * (point[3] + momentum * records[node] * point[0]);
    for (let c = 0; c < out.length; c += 4) {
      const weight = ladder.projector[at++];
      out[c] += weight * radius * (point[0] * cos - point[1] * sin);
      out[c + 1] += weight * radius * (point[0] * sin + point[1] * cos);
      out[c + 2] += weight * (slopeRe * cos - slopeIm * sin);
      out[c + 3] += weight * (slopeRe * sin + slopeIm * cos);
    }
  }
}
