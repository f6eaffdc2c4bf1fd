// Takes a fit to other λ and other counts, for the controls beside the heatmap.
import { type OpenedPath, openPath } from '../../core/open-path';
import type { CutOptions, PathSolution } from '../../core/shared';
import { isSolvable, type SavedResult } from '../../io/saved/format';
import { originOf, placeOf, withCut } from '../../io/saved/origin';
import { axisKinds, perAxis } from '../../plot/figure/axis';
import { placeKey } from '../../plot/viewer/view';

/** The entries of all the solutions that are kept. The latest is kept however large. */
const MOST_KEPT = 2 ** 24;

export class Explorer {
  private path?: Promise<OpenedPath>;
  /** A solve's last digits depend on where it starts. Kept, a λ shows the very same U each time, and at once. */
  private readonly solutions = new Map<number, PathSolution>();
  private moving = new AbortController();

  /** `opened` is a move that was saved, which is given back just as it was. */
  constructor(
    private readonly saved: SavedResult,
    private readonly opened?: SavedResult,
  ) {}

  async move(where: CutOptions): Promise<SavedResult> {
    if (this.opened && placeKey(where) === placeKey(placeOf(this.opened))) return this.opened;
    const { lambda, ...counts } = where;
    if (lambda === undefined || !isSolvable(this.saved)) return withCut(this.saved, where);
    return withSolution(this.saved, this.solutions.get(lambda) ?? (await this.solveAt(lambda)), counts);
  }

  private async solveAt(lambda: number): Promise<PathSolution> {
    const { solutions, saved } = this;
    const { signal } = this.moving;
    this.path ??= openPath(saved.dataset.matrix, saved.settings.fit).catch((error: Error) => {
      // The next move tries again.
      this.path = undefined;
      throw error;
    });
    const solution = await (await this.path).solveAt(lambda, { signal });
    for (const oldest of solutions.keys())
      if ((solutions.size + 1) * solution.fitted.data.length > MOST_KEPT) solutions.delete(oldest);
    solutions.set(lambda, solution);
    return solution;
  }

  /** Gives up the solves that are under way. */
  drop(): void {
    this.moving.abort();
    this.moving = new AbortController();
  }
}

/**
 * The drawn order holds still, and groups that are finer than the fit's need not be runs in it. So the clusters follow
 * the solution only as it fuses them further, and where no count is `asked` for.
 */
function withSolution(saved: SavedResult, solution: PathSolution, asked: CutOptions): SavedResult {
  const { rowLabels, columnLabels, rowClusters, columnClusters, warnings, ...fit } = solution;
  const groups = perAxis((kind) => solution[`${kind}Clusters`]);
  const counts: CutOptions = {};
  for (const kind of axisKinds) {
    const own = saved.result.blocks[`${kind}s`];
    const count = asked[`${kind}Clusters`] ?? Math.min(groups[kind], own);
    if (saved.result[`${kind}Tree`] && count !== own) counts[`${kind}Clusters`] = count;
  }
  const moved = withCut(
    {
      dataset: saved.dataset,
      result: { ...saved.result, ...fit, warnings: [...new Set([...saved.result.warnings, ...warnings])] },
      settings: { ...saved.settings, solvedAt: solution.lambda, groups },
      origin: originOf(saved),
    },
    counts,
  );
  moved.result.solved =
    solution.converged &&
    axisKinds.every((kind) => areSameGroups(moved.result[`${kind}Labels`], solution[`${kind}Labels`]));
  return moved;
}

function areSameGroups(labels: number[], others: number[]): boolean {
  const partners = new Map(labels.map((label, item) => [label, others[item]]));
  return (
    partners.size === new Set(others).size &&
    labels.every((label, item) => partners.get(label) === others[item])
  );
}
