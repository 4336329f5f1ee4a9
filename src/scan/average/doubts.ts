/** Whether an average has enough points, and reaches far enough out of the focus. */
import { brief } from '../../core/numbers.js';
import { type Average, YIELDS } from '../../input/scan/average.js';
import { valueAt } from '../../input/source.js';
import { shareBeyond } from '../../pulse/focus.js';
import { meanOfResults } from './results.js';
import { type Estimates, typicalChange, type Weights } from './spectra.js';

/** The relative changes from which a warning is given. */
const NOTABLE = { result: 0.05, spectrum: 0.25, beyond: 0.05 };

/** Keeps the worst case of each kind, over all the averages of a scan. */
export class Doubts {
  private readonly worst = new Map<string, { size: number; text: string }>();

  constructor(private readonly averages: readonly Average[]) {}

  judgeResults(results: readonly unknown[], weights: Weights): void {
    for (const name of YIELDS) {
      const yields = results.map((each) => Number(valueAt(each, [name])));
      const [fine, ...coarse] = [weights.fine, ...weights.coarse].map((rule) =>
        Number(meanOfResults(yields, rule)),
      );
      this.addChanges(
        name,
        coarse.map((value) => Math.abs(value / fine - 1)),
        NOTABLE.result,
      );
      this.judgeReach(name, yields);
    }
  }

  judgeSpectrum(subject: string, { fine, coarse }: Estimates): void {
    this.addChanges(
      subject,
      coarse.map((each) => typicalChange(fine, each)),
      NOTABLE.spectrum,
    );
  }

  lines(): string[] {
    return [...this.worst.values()].map(({ text }) => text);
  }

  private judgeReach(name: string, yields: readonly number[]): void {
    const [{ focus }] = this.averages;
    if (!focus?.dimsAll) return;
    const size = yields.length / focus.rule.nodes.length;
    const byIntensity = focus.rule.nodes.map((_, k) =>
      yields.slice(k * size, (k + 1) * size).reduce((a, b) => a + b),
    );
    const beyond = shareBeyond(focus.shape, focus.rule, byIntensity);
    this.add(
      'beyond',
      beyond,
      NOTABLE.beyond,
      (percent) =>
        `the focus below average.focus.lowest would add ${percent} to the ${name}. Lower it, or set it to where the target ends.`,
    );
  }

  private addChanges(subject: string, changes: readonly number[], limit: number): void {
    this.averages.forEach(({ name }, i) => {
      const key = `average.${name}.${name === 'orientation' ? 'degree' : 'points'}`;
      this.add(
        `${name} ${subject}`,
        changes[i],
        limit,
        (percent) =>
          `${subject} may not have converged: with half the points it differs by ${percent}. Raise ${key}.`,
      );
    });
  }

  private add(kind: string, size: number, limit: number, text: (percent: string) => string): void {
    if (!(size > Math.max(limit, this.worst.get(kind)?.size ?? 0))) return;
    this.worst.set(kind, {
      size,
      text: text(size > 10 ? 'over 1000%' : `${brief(100 * size, 2)}%`),
    });
  }
}
