/**
 * A classical free electron along z, solved exactly: each step changes its velocity by the change
 * of A, so that one that is lost, repeated or taken over a kick shows. It notes every call.
 */
export class FreeElectron {
  populationNames = ['ground'];
  calls = [];
  velocity = 0;
  elapsed = 0;

  constructor(
    private readonly laser,
    readonly longestStep,
  ) {}

  advance(from, step) {
    this.calls.push({ from, step });
    const [before, after] = [from + 1e-8, from + step - 1e-8].map(
      (time) => this.laser.potential(time)[2],
    );
    this.velocity += after - before;
    this.elapsed += step;
  }

  crossEdge(time, impulse) {
    this.calls.push({ edge: time, area: impulse[2] });
    this.velocity -= impulse[2];
  }

  sample() {
    return { dipole: [this.elapsed, 0, this.velocity], populations: [1] };
  }

  save() {
    return { numbers: { velocity: this.velocity, elapsed: this.elapsed }, arrays: {} };
  }

  restore({ numbers }) {
    Object.assign(this, numbers);
  }
}
