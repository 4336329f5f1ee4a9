/** The points that a symmetry operation must exchange among themselves. */
import { dot, magnitude, type Vector3, ZERO } from '../../../core/vector.js';
import { bisectIndex } from '../../../linalg/roots.js';

export interface Site {
  /** Only sites of one kind are equivalent. */
  readonly kind: string;
  /** From the centre of nuclear charge, which every operation keeps. */
  readonly position: Vector3;
}

/** Sites are looked up by their height along this direction, which no lattice is likely to favour. */
const SKEW: Vector3 = [0.5377, 0.3188, 0.7805];

/** Axes are first guessed from two sites, so an image misses by more the further out it is. */
const ANGULAR_SLACK = 0.01;

const FIRST_SITES = 200;
/** Only charges spread over a sphere have more images. A symmetry that is missed costs time alone. */
const MOST_IMAGES = 400;

type PointMap = (position: Vector3) => Vector3;

export class Sites {
  private readonly byHeight: readonly { index: number; height: number }[];

  constructor(
    readonly all: readonly Site[],
    private readonly tolerance: number,
  ) {
    this.byHeight = all
      .map(({ position }, index) => ({ index, height: dot(position, SKEW) }))
      .sort((a, b) => a.height - b.height);
  }

  /** How far the image of a point may lie from its partner, before the axes are fitted. */
  slack(position: Vector3): number {
    return 10 * this.tolerance + ANGULAR_SLACK * magnitude(position);
  }

  /** The sites that a symmetry may take this site to, whatever its axes. */
  images({ kind, position }: Site): Site[] {
    const radius = magnitude(position);
    return this.all
      .filter(
        (site) =>
          site.kind === kind && Math.abs(magnitude(site.position) - radius) < this.slack(ZERO),
      )
      .slice(0, MOST_IMAGES);
  }

  /** A quick test on the first sites, which spares going through thousands of charges. */
  mayKeep(operation: PointMap): boolean {
    const count = Math.min(this.all.length, FIRST_SITES);
    for (let index = 0; index < count; index++)
      if (this.partner(index, operation) < 0) return false;
    return true;
  }

  /** The site that `operation` takes each site to, if it nearly is a symmetry. */
  permutation(operation: PointMap): Int32Array | undefined {
    const partners = new Int32Array(this.all.length).fill(-1);
    for (let index = 0; index < partners.length; index++) {
      if (partners[index] >= 0) continue;
      const partner = this.partner(index, operation);
      if (partner < 0) return undefined;
      [partners[index], partners[partner]] = [partner, index];
    }
    return partners;
  }

  /** The site's image, or −1. Every operation is its own inverse, so the choice must be mutual. */
  private partner(index: number, operation: PointMap): number {
    const imageOf = (site: number): number =>
      this.nearest(this.all[site].kind, operation(this.all[site].position));
    const partner = imageOf(index);
    return partner === index || (partner >= 0 && imageOf(partner) === index) ? partner : -1;
  }

  private nearest(kind: string, point: Vector3): number {
    const { all, byHeight } = this;
    const height = dot(point, SKEW);
    const above = 1 + bisectIndex((rank) => byHeight[rank].height < height, -1, byHeight.length);
    let best = -1;
    let least = this.slack(point);
    const tryRank = (rank: number): boolean => {
      if (rank < 0 || rank >= byHeight.length) return false;
      const { index, height: own } = byHeight[rank];
      const [x, y, z] = all[index].position;
      const distance = Math.sqrt((x - point[0]) ** 2 + (y - point[1]) ** 2 + (z - point[2]) ** 2);
      if (distance < least && all[index].kind === kind) {
        best = index;
        least = distance;
      }
      return Math.abs(own - height) < least;
    };
    for (let step = 0, goesOn = true; goesOn; step++) {
      const goesUp = tryRank(above + step);
      goesOn = tryRank(above - 1 - step) || goesUp;
    }
    return best;
  }
}
