import { validate } from '../../src/io/run-file/validate.js';
import { pulseSchema } from '../../src/io/pulse/schema.js';
import { resolvePulses } from '../../src/io/pulse/pulses.js';
import { Source } from '../../src/io/run-file/source.js';

/** The laser and the warnings that these entries of `pulses` give. */
export function resolve(...pulses) {
  const valid = pulses.map((pulse) => validate(pulseSchema, pulse));
  return resolvePulses(valid, Source.fromValue({ pulses }));
}

export function laserOf(...pulses) {
  return resolve(...pulses).laser;
}

/** The midpoint rule, which never asks for a value on an edge. */
export function integrate(f, from, to, points = 4000) {
  const step = (to - from) / points;
  let sum = 0;
  for (let i = 0; i < points; i++) sum += f(from + (i + 0.5) * step);
  return sum * step;
}

/** ∫ E_z(t) exp(iωt) dt */
export function spectrumAt(laser, omega) {
  const part = (wave) =>
    integrate((time) => laser.field(time)[2] * wave(omega * time), laser.start, laser.end);
  const [re, im] = [part(Math.cos), part(Math.sin)];
  return { modulus: Math.hypot(re, im), phase: Math.atan2(im, re) };
}

/** Where `f`, which is above `level` at `inside` and below it at `outside`, passes it. */
export function crossing(f, level, inside, outside) {
  for (let pass = 0; pass < 60; pass++) {
    const middle = (inside + outside) / 2;
    if (f(middle) > level) inside = middle;
    else outside = middle;
  }
  return inside;
}
