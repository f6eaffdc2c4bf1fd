// A result that was cut or solved again, and the fit that it came from.
import { type BiclusterResult, type CutOptions, cut } from '../../core/shared';
import { isSolvable, type SavedResult } from './format';

const OF_CUT = ['rowLabels', 'columnLabels', 'blocks', 'warnings', 'solved'] as const;
const OF_SOLVE = [
  'fitted',
  'lambda',
  'tau',
  'objective',
  'gap',
  'iterations',
  'converged',
  'backend',
] as const;

/** The members of a result that a cut changes, and perhaps a solve. */
export const movingMembers = (result: BiclusterResult, isSolved: boolean): Partial<BiclusterResult> =>
  Object.fromEntries([...OF_CUT, ...(isSolved ? OF_SOLVE : [])].map((name) => [name, result[name]]));

export const isMoved = ({ settings }: SavedResult): boolean =>
  settings.solvedAt !== undefined || Boolean(settings.cuts?.length);

/** What a move from here keeps as its `origin`. */
export const originOf = (saved: SavedResult): BiclusterResult | undefined =>
  isMoved(saved) ? saved.origin : saved.result;

export function withCut(saved: SavedResult, where: CutOptions): SavedResult {
  if (Object.keys(where).length === 0) return saved;
  const { dataset, result, settings, layering } = saved;
  return {
    dataset,
    layering,
    result: cut(result, dataset.matrix, where),
    settings: { ...settings, cuts: [...(settings.cuts ?? []), where] },
    origin: originOf(saved),
  };
}

/** The fit itself, as far as it was kept. */
export function unmoved(saved: SavedResult): SavedResult {
  const { solvedAt, groups, cuts, ...settings } = saved.settings;
  const { dataset, origin, layering } = saved;
  return origin ? { dataset, result: origin, settings, layering } : saved;
}

/** The move that leads from `unmoved(saved)` to it. To a slider that `solves`, a cut's λ would mean another move. */
export function placeOf(saved: SavedResult, solves = isSolvable(saved)): CutOptions {
  const { result, origin } = saved;
  const { solvedAt, cuts = [] } = saved.settings;
  if (!origin) return {};
  if (!solves && solvedAt === undefined && cuts.length === 1 && cuts[0].lambda !== undefined) return cuts[0];
  const place: CutOptions = solvedAt === undefined ? {} : { lambda: solvedAt };
  for (const axis of ['row', 'column'] as const) {
    const count = result.blocks[`${axis}s`];
    if (result[`${axis}Tree`] && (solvedAt !== undefined || count !== origin.blocks[`${axis}s`]))
      place[`${axis}Clusters`] = count;
  }
  return place;
}
