// The proof of a solution: F(U), and a lower bound on min F by weak duality. Both are worked out in f64 from the entries as
// they were given. For any forces Λ within their limits, and G = DᵀΛ,
//
//   min F ≥ Σ_entries min_u [ loss(u) + G·u ],
//
// where u keeps to the range of the observed entries, since holding U to that range raises no term of F.
import type { Pause } from '../../backend/backend';
import type { Certificate, Claim } from './claim';
import { certifyCollapsed } from './collapsed';
import { certifyWhole } from './whole';

/** An objective outside this range has overflowed, or lost digits. The proof is then made in the data's robust scale. */
const SAFE = { least: 1e-250, most: 1e250 };

/** It stops looking for a sharper bound once the gap is within `tolerance`. */
export async function certify(claim: Claim, tolerance: number, pause: Pause): Promise<Certificate> {
  const { problem, collapse } = claim;
  const { center, unit } = problem.scaled;
  const certifyIn = (factor: number): Promise<Certificate> => {
    const frame = { center, factor, tau: problem.tau * factor };
    return collapse
      ? certifyCollapsed(claim, frame, collapse, pause)
      : certifyWhole(claim, frame, tolerance, pause);
  };
  const plain = await certifyIn(1);
  const isUnsafe = unit < 1 ? plain.objective < SAFE.least : !(plain.objective < SAFE.most);
  return isUnsafe ? certifyIn(1 / unit) : plain;
}
