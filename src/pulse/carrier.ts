import { magnitude, normalized, scaled, type Vector3 } from '../core/vector.js';
import { antiderivative } from './antiderivative.js';
import { createEnvelope, type Envelope, HALF_INTENSITY, stretched, widthAt } from './envelope.js';
import type { Impulse, Pulse, Waveform } from './pulse.js';
import type { CarrierPulseSettings, EnvelopeSettings } from './settings.js';

/** amplitude × f(τ) on a carrier of phase Φ = frequency τ + sweep τ² + cep, with τ = t − center. */
interface Oscillation {
  readonly direction: Vector3;
  readonly amplitude: number;
  readonly envelope: Envelope;
  readonly start: number;
  readonly center: number;
  readonly end: number;
  readonly frequency: number;
  readonly sweep: number;
  readonly cep: number;
}

interface Dispersion {
  readonly envelope: EnvelopeSettings;
  readonly amplitude: number;
  readonly sweep: number;
  readonly bandwidth: number;
}

/**
 * Group-delay dispersion g stretches a Gaussian of width σ by s = √(1 + g²/σ⁴), lowers its field
 * by √s and adds the phase g τ² / 2(σ⁴ + g²), which leaves its spectrum's modulus as it was.
 * Other shapes are treated as the Gaussian of the same width in intensity.
 */
export function disperse({ envelope, amplitude, chirp }: CarrierPulseSettings): Dispersion {
  const sigma = widthAt(envelope, HALF_INTENSITY) / (2 * Math.sqrt(Math.LN2));
  const stretch = Math.hypot(1, chirp / sigma ** 2);
  return {
    envelope: stretched(envelope, stretch),
    amplitude: amplitude / Math.sqrt(stretch),
    sweep: chirp / (2 * (sigma ** 4 + chirp ** 2)),
    bandwidth: 1 / sigma,
  };
}

function phaseOf({ frequency, sweep, cep }: Oscillation, tau: number): number {
  return (frequency + sweep * tau) * tau + cep;
}

/** A = −(E0/ω) f sin Φ, and E = −dA/dt. */
function definedByPotential(wave: Oscillation): Waveform {
  const { envelope: f, center, frequency, sweep } = wave;
  const peak = wave.amplitude / frequency;
  return {
    direction: wave.direction,
    potential(time) {
      if (time < wave.start || time >= wave.end) return 0;
      return -peak * f.value(time - center) * Math.sin(phaseOf(wave, time - center));
    },
    field(time) {
      const tau = time - center;
      const phase = phaseOf(wave, tau);
      const rate = frequency + 2 * sweep * tau;
      return peak * (f.slope(tau) * Math.sin(phase) + f.value(tau) * rate * Math.cos(phase));
    },
    slope(time) {
      const tau = time - center;
      const phase = phaseOf(wave, tau);
      const rate = frequency + 2 * sweep * tau;
      const inPhase = f.curvature(tau) - f.value(tau) * rate * rate;
      const inQuadrature = 2 * (f.slope(tau) * rate + f.value(tau) * sweep);
      return peak * (inPhase * Math.sin(phase) + inQuadrature * Math.cos(phase));
    },
  };
}

/** Knots that cut each smooth piece of the pulse into at least 16, none longer than half a cycle. */
function quadratureKnots({ envelope, center, end, frequency, sweep }: Oscillation): number[] {
  const halfCycle = Math.PI / (frequency + 2 * Math.abs(sweep) * (end - center));
  const knots = [center + envelope.edges[0]];
  for (let piece = 1; piece < envelope.edges.length; piece++) {
    const from = envelope.edges[piece - 1];
    const length = envelope.edges[piece] - from;
    const count = Math.max(16, Math.ceil(length / halfCycle));
    for (let i = 1; i <= count; i++) knots.push(center + from + (length * i) / count);
  }
  return knots;
}

/** E = E0 f cos Φ, and A = −∫E dt. */
function definedByField(wave: Oscillation): Waveform {
  const { envelope: f, amplitude, center, frequency, sweep } = wave;
  const field = (time: number): number =>
    amplitude * f.value(time - center) * Math.cos(phaseOf(wave, time - center));
  const area = antiderivative(field, quadratureKnots(wave));
  return {
    direction: wave.direction,
    field,
    potential: (time) => -area(time),
    slope(time) {
      const tau = time - center;
      const phase = phaseOf(wave, tau);
      const rate = frequency + 2 * sweep * tau;
      return amplitude * (f.slope(tau) * Math.cos(phase) - f.value(tau) * rate * Math.sin(phase));
    },
  };
}

/** Where a defining potential starts or ends away from zero, its step is a δ function in E. */
function edgeImpulses(wave: Oscillation): Impulse[] {
  return [wave.start, wave.end].flatMap((time) => {
    const tau = time - wave.center;
    const step = wave.envelope.value(tau) * Math.sin(phaseOf(wave, tau));
    if (Math.abs(step) < 1e-11) return [];
    const area = (-Math.sign(tau) * step * wave.amplitude) / wave.frequency;
    return [{ time, area: scaled(wave.direction, area) }];
  });
}

export function carrierPulse(settings: CarrierPulseSettings): Pulse {
  const { center, frequency, cep } = settings;
  const { envelope: shape, amplitude, sweep, bandwidth } = disperse(settings);
  const envelope = createEnvelope(shape);
  const start = center - shape.duration / 2;
  const end = center + shape.duration / 2;
  const ellipticity = magnitude(settings.minorAxis);
  const peakField = amplitude / Math.hypot(1, ellipticity);

  const common = { envelope, start, center, end, frequency, sweep };
  const waves: Oscillation[] = [
    { ...common, direction: settings.polarization, amplitude: peakField, cep },
  ];
  if (ellipticity > 0) {
    const direction = normalized(settings.minorAxis);
    const lag = Math.PI / 2;
    waves.push({ ...common, direction, amplitude: peakField * ellipticity, cep: cep - lag });
  }

  const byPotential = settings.defines === 'potential';
  const strongHalf = widthAt(shape, 0.01) / 2;
  const brightHalf = widthAt(shape, Math.sqrt(1 / 8)) / 2;
  const rise = shape.shape === 'flattop' ? shape.rise : Infinity;
  return {
    start,
    end,
    edges: envelope.edges.map((tau) => center + tau),
    waveforms: waves.map(byPotential ? definedByPotential : definedByField),
    impulses: byPotential ? waves.flatMap(edgeImpulses) : [],
    scales: {
      frequency,
      bandwidth: rise > 0 ? Math.max(bandwidth, 2 / rise) : bandwidth,
      peakField,
      peakPotential: peakField / frequency,
      ponderomotive: (amplitude / (2 * frequency)) ** 2,
      strongSpan: [center - strongHalf, center + strongHalf],
      brightSpan: [center - brightHalf, center + brightHalf],
      jump: rise === 0 ? peakField : 0,
    },
  };
}
