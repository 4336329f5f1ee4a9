import {
  addScaled,
  cross,
  type MutableVector3,
  scaled,
  type Vector3,
  X_AXIS,
  Y_AXIS,
  Z_AXIS,
} from '../../core/vector.js';
import type { Electron } from './electron.js';
import { WaveFunction } from './wave-function.js';

/** Short enough for one term of the series, and long enough to stand clear of rounding. */
const DISTANCE = 1e-5;

/** v × B, with v = p + B × r / 2. ⟨p⟩ is the phase that a short translation gives the state. */
export class LorentzForce {
  private readonly moved: WaveFunction;
  private readonly field: Vector3;

  constructor(private readonly electron: Electron) {
    this.moved = new WaveFunction(electron.setup.backend, electron.wave.stride);
    this.field = scaled(Z_AXIS, electron.setup.magneticField);
  }

  /** @param boost what the state's last half step has yet to take from its momentum. */
  at(position: Vector3, boost: Vector3, norm: number): Vector3 {
    const momentum: MutableVector3 = [this.momentumAlong(X_AXIS), this.momentumAlong(Y_AXIS), 0];
    return cross(
      addScaled(addScaled(momentum, boost, -norm), cross(this.field, position), 0.5),
      this.field,
    );
  }

  private momentumAlong(axis: Vector3): number {
    const { wave, operators } = this.electron;
    operators.translate(this.moved.copyFrom(wave), scaled(axis, DISTANCE), 1e-12);
    const [{ data, stride, rows }, moved] = [wave, this.moved.data];
    let sum = 0;
    for (let start = 0; start < 2 * wave.channels * stride; start += 2 * stride)
      for (let j = start; j < start + rows; j++)
        sum += data[j + stride] * moved[j] - data[j] * moved[j + stride];
    return sum / DISTANCE;
  }
}
