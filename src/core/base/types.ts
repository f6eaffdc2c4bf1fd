/** A dense matrix in row-major order. NaN is a missing cell. */
export interface Matrix {
  data: Float64Array;
  rows: number;
  columns: number;
}

/** A matrix of which only some entries are listed, each once and in any order. Indices count from 0. */
export type SparseMatrix = {
  readonly rows: number;
  readonly columns: number;
  readonly values: ArrayLike<number | null>;
  /** What an entry that is not listed is: 0, as in counts, or never observed, as in ratings. */
  readonly absent: 'zero' | 'missing';
} & (
  | { readonly rowIndices: ArrayLike<number>; readonly columnIndices: ArrayLike<number> }
  // Compressed rows or columns: item i has the values from `starts[i]` to `starts[i + 1]`.
  | { readonly rowStarts: ArrayLike<number>; readonly columnIndices: ArrayLike<number> }
  | { readonly columnStarts: ArrayLike<number>; readonly rowIndices: ArrayLike<number> }
);

/** Rows of cells, one row-major array with its shape, or a sparse matrix. `null` and NaN are missing cells. */
export type MatrixInput =
  | readonly ArrayLike<number | null>[]
  | { readonly data: ArrayLike<number | null>; readonly rows: number; readonly columns: number }
  | SparseMatrix;

/** `[i, j, weight]`: pulls rows (or columns) i and j together. Indices start at 0. */
export type Edge = readonly [number, number, number];

/** A `GPUDevice`, described just enough that these types resolve without `@webgpu/types`. */
export interface GpuDevice {
  readonly queue: object;
  readonly limits: object;
}

export interface Progress {
  stage: 'pilot' | 'graph' | 'validate' | 'path' | 'select' | 'solve';
  /** An estimate of the share of the whole fit that is done, from 0 to 1. It never falls. */
  fraction: number;
}

/** What can be done to the cells before the fit. The manual's page on normalising defines each. */
export type Transform =
  | 'none'
  | 'levels'
  | 'row-levels'
  | 'column-levels'
  | 'sqrt'
  | 'log'
  | 'scale-rows'
  | 'scale-columns'
  | 'correlations';

/** What a matrix's values were taken for. The same page says how each is known. */
export type ValueKind =
  | 'ratings'
  | 'covariances'
  | 'symmetric'
  | 'binary'
  | 'changes'
  | 'sparse'
  | 'amounts'
  | 'units'
  | 'levels'
  | 'plain';

/** What the larger table that a matrix's features were chosen from says of each sample. */
export interface Baseline {
  /** The samples' axis. */
  axis: 'rows' | 'columns';
  /** Counts and intensities have `'depths'`, such as total reads, which divide them. Other values have `'levels'`, which are subtracted. */
  kind: 'depths' | 'levels';
  values: readonly number[];
  /** The number of features in that table. */
  features?: number | undefined;
}

export interface BiclusterOptions {
  /**
   * What to remove before the fit: `'none'` (default), whatever the values call for (`'auto'`), or a named
   * transform. `'changes'` removes nothing, and says that zero is the reference, as in log fold changes.
   */
  normalize?: 'auto' | 'changes' | Transform | undefined;
  /**
   * Whether an entry is missing because it was too `'low'` to be seen, or at `'random'`, and so is left out of the loss.
   * `'auto'` decides from where they lie, and is the default with `normalize: 'auto'`.
   */
  missingMeans?: 'auto' | 'low' | 'random' | undefined;
  /** Whether the samples' depths and levels stay in the values. Unset, `'auto'` decides, and a named transform removes them. */
  keepDepths?: boolean | undefined;
  /** The samples' depths or levels, in place of those that the matrix itself shows. */
  baseline?: Baseline | undefined;
  /** The batch of each sample. Each feature's level in each batch is removed before the fit. */
  batch?: readonly (string | number)[] | undefined;
  /** The strength of fusion. `'auto'` (default) follows the whole path, `'cv'` cross-validates. */
  lambda?: 'auto' | 'cv' | number | undefined;
  /** Where the Huber loss turns linear. `'auto'` (default), the paper's Equation 9, or `Infinity` for squared loss. */
  tau?: 'auto' | 'tuning-free' | number | undefined;
  /** The graph. `'auto'` (default), the paper's truncated-distance weights, or edges used as given. */
  weights?:
    | 'auto'
    | 'paper'
    | {
        rowEdges?: readonly (Edge | readonly number[])[] | undefined;
        columnEdges?: readonly (Edge | readonly number[])[] | undefined;
      }
    | undefined;
  /** Whether the result has `weights`: the graph that `fitted` was solved on. Default false. */
  returnWeights?: boolean | undefined;
  /** `'joint'` (default) minimises the objective. `'dykstra'` is the paper's Algorithms 1 and 2. */
  method?: 'joint' | 'dykstra' | undefined;
  /** `'paper'` changes the defaults to the published method throughout. Other options still win. */
  preset?: 'paper' | undefined;
  /** What to cluster: `'both'` (default), or one axis, leaving each item of the other alone. */
  axes?: 'both' | 'rows' | 'columns' | undefined;
  /** The axis that holds the samples, whose clusters the other axis's explain. Inferred if unset. */
  samples?: 'rows' | 'columns' | undefined;
  /** The number of row clusters wanted. Chosen from the data if unset. */
  rowClusters?: number | undefined;
  /** The number of column clusters wanted. Chosen from the data if unset. */
  columnClusters?: number | undefined;
  /** Whether to choose clusters and reweight for them (default), or to take the fused groups of one problem as they are. */
  refine?: boolean | undefined;
  /** Neighbours of each row in the graph. */
  rowNeighbors?: number | undefined;
  /** Neighbours of each column in the graph. */
  columnNeighbors?: number | undefined;
  /** With `weights: 'paper'`: ξ, how fast a weight decays with distance. Default 0.001. */
  xi?: number | undefined;
  /** With `weights: 'paper'`: δ, where a difference is truncated, in the data's units. Default 1.345·MAD. */
  delta?: number | undefined;
  /** With `lambda: 'cv'`: the λ to choose among, in any order. Unset, they follow the first fold's path. */
  lambdas?: readonly number[] | undefined;
  /** With `lambda: 'cv'`: the number of folds. Default 10. */
  folds?: number | undefined;
  /** With `lambda: 'cv'`: `'robust'` (default), or the paper's Algorithm 3 (mean fill, squared error). */
  validation?: 'robust' | 'paper' | undefined;
  /** `'auto'` (default) takes a hardware GPU for large problems. `'gpu'` takes any adapter or fails. */
  backend?: 'auto' | 'gpu' | 'cpu' | undefined;
  /** A `GPUDevice` to run on. It is never destroyed. */
  device?: GpuDevice | undefined;
  /** The most threads that the CPU backend may use. Default: every core. Results do not depend on it. */
  threads?: number | undefined;
  /** How exact a solve must be: the most `gap` as a share of the objective, and the most residual in robust scales. Default 1e-4. */
  tolerance?: number | undefined;
  /** The most iterations of one solve: ADMM steps for `'joint'`, outer iterations for `'dykstra'`. */
  maxIterations?: number | undefined;
  /** Seeds every random choice. Default 0. */
  seed?: number | undefined;
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
}

/**
 * How the n items of an axis merge into one. Items are nodes 0 to n − 1, and merge m makes node n + m from
 * `left[m]` and `right[m]` at λ = `height[m]`. No node is higher than its parent, and the leaves from left to
 * right are the drawn order. Undoing the last k − 1 merges leaves k clusters.
 */
export interface MergeTree {
  left: number[];
  right: number[];
  height: number[];
}

export interface PathPoint {
  lambda: number;
  /** The groups that cutting the tree at this λ gives. */
  rowClusters: number;
  columnClusters: number;
  /** The BIC of the axis's partition, lower is better. Null where it could not be scored. */
  rowScore: number | null;
  columnScore: number | null;
}

export interface ValidationPoint {
  lambda: number;
  /** The mean loss of a held-out cell. */
  loss: number;
  /** The standard error of `loss` over the folds. */
  standardError: number;
}

/** A step that changed the labels after the convex fit. */
export type Refinement = 'join-strays' | 'mixture' | 'blocks' | 'profiles';

/** One number for each item of an axis. Null stands for depths and scales of 1, and levels of 0. */
export interface AxisNormalization {
  depths: number[] | null;
  levels: number[] | null;
  scales: number[] | null;
}

/** What was taken from the normalised values of each batch of samples. */
export interface Batches {
  /** The samples' axis. */
  axis: 'rows' | 'columns';
  names: string[];
  /** Each sample's batch, as a place in `names`. */
  labels: number[];
  /** For each batch, a level for each feature. */
  levels: number[][];
}

/** The value that stood in for entries that were too low to be seen. */
export interface Floor {
  /** In the input's units. */
  value: number;
  /** The features' axis, and those of them whose missing entries got that value, rising. */
  axis: 'rows' | 'columns';
  items: number[];
}

/**
 * A cell x became (f(x / depth) − level) / scale. Its depth and its scale are the products of its row's and its
 * column's, and its level is their sum, or under `'sqrt'` their product. f is √v for `'sqrt'`, log₂(v +
 * offset) for `'log'`, and otherwise v. Last, its feature's level in its batch was subtracted.
 */
export interface Normalization {
  transform: Transform;
  /** Where `'auto'` decided, and wherever the values were left as `'changes'`. Results of earlier releases have none. */
  kind?: ValueKind | undefined;
  /** Why this transform, as a sentence. Empty unless `'auto'` chose it. */
  reason: string;
  offset: number;
  rows: AxisNormalization;
  columns: AxisNormalization;
  /** Only where the option `baseline` gave the samples' depths or levels: its median, which they are relative to. */
  baseline?: number;
  /** Only with the option `batch`. */
  batches?: Batches;
  /** Only where missing entries were taken as low. They were filled before all else. */
  floor?: Floor;
}

/** How one axis's clusters were chosen. */
export interface AxisStructure {
  /** `'gaps'`: its clusters stand apart. `'continuum'`: they are slices of a cloud. `'none'`: it shows only noise. */
  kind: 'gaps' | 'continuum' | 'none';
  /** The distance to the nearest other cluster, in standard deviations, for a typical item. Null for one cluster. */
  separation: number | null;
  /** What chose the count: the greatest `'spread'`, what the groups have `'explained'`, the least `'bic'` of a checkerboard, the least priced deviance of one axis's `'mixture'`, or the loss of `'held-out'` ratings. Only saved results have `'modularity'`. */
  criterion: 'bic' | 'mixture' | 'spread' | 'explained' | 'held-out' | 'modularity';
  /** The criterion at each count that was tried, rising. */
  counts: { count: number; value: number }[];
  /** The count that the criterion chose, also where another was asked for. Results of earlier releases have none, nor the fields below. */
  chosen?: number;
  /** For a continuum whose items lie along one line, or around one loop. */
  shape?: 'gradient' | 'cycle';
  /** The other counts at which the tree's clusters are well supported, rising. */
  alternatives?: { count: number; kind: 'gaps' | 'continuum'; separation: number }[];
  /** The clusters that still have gaps inside them, each with the number of its parts. */
  divisible?: { cluster: number; parts: number }[];
}

/** Estimates of how well unseen ratings are predicted, from entries that were held out while the counts were chosen. */
export interface HeldOut {
  entries: number;
  /** The root-mean-square error with the clusters, and with no clusters, in the data's units. */
  error: number;
  levelsError: number;
}

/** Plain data: it survives `structuredClone`. */
export interface BiclusterResult {
  /** The cluster of each row, from 0, numbered in drawn order. */
  rowLabels: number[];
  columnLabels: number[];
  /** Row indices from top to bottom. Each cluster is one run. */
  rowOrder: number[];
  columnOrder: number[];
  /** The solution U at `lambda`, in the data's units and order. For sparse ratings, its `data` is made when it is first read. */
  fitted: Matrix;
  /** The Huber location of each bicluster: row clusters by column clusters. */
  blocks: Matrix;
  lambda: number;
  tau: number;
  /** The τ with which the clusters were chosen, before the solve. Absent where they are one solve's groups, and in results of earlier releases. */
  pilotTau?: number;
  objective: number;
  /** A proven upper bound on how far `objective` is above its minimum. Only a result saved by an earlier release has none. */
  gap?: number;
  iterations: number;
  /** With `method: 'joint'` it implies that `gap` is at most `tolerance` times `objective`, or 1e-8 times if that is more. */
  converged: boolean;
  backend: 'cpu' | 'gpu';
  /** Of the rcbc that made it. Absent in results of earlier releases. */
  version?: string;
  warnings: string[];
  /** Whether the labels are exactly the fused groups of `fitted`, the solution at `lambda`. */
  solved: boolean;
  /** The λ path in rising order. Empty when none was followed. */
  path: PathPoint[];
  /** From this λ up, the path and the trees come from real solves. Below it, and everywhere if it is null, they are estimates. */
  pathSolvedFrom: number | null;
  /** Null when no path was followed, or the axis was not clustered. */
  rowTree: MergeTree | null;
  columnTree: MergeTree | null;
  /** The cross-validation curve in rising order of λ. Empty without `lambda: 'cv'`. */
  validation: ValidationPoint[];
  /** What made the labels differ from the path's fused groups. */
  refinements: Refinement[];
  /** What was done to the cells first. `lambda`, `tau` and `objective` are in the units that it gave. */
  normalization: Normalization;
  /** The axis that was taken to hold the samples. Null in a saved result that does not say. */
  samples: 'rows' | 'columns' | null;
  /** Whether the matrix was taken to compare items with each other. Both axes then have one labelling, and the diagonal is left out. */
  symmetric: boolean;
  /** The features that were too faint to have a say in the clusters. They are a cluster of their own. */
  barelySeen: { rows: number[]; columns: number[] };
  /** Null where the count was not chosen by the rule: on an axis left alone, without `refine`, or with no path. */
  rowStructure: AxisStructure | null;
  columnStructure: AxisStructure | null;
  /** Only for ratings. */
  heldOut?: HeldOut;
  /** With `returnWeights`: the graph that `fitted` was solved on, ready to pass back as the option `weights`. */
  weights?: { rowEdges: Edge[]; columnEdges: Edge[] };
}

/** Where to cut a result's trees. An axis with no count is cut at `lambda`, or else keeps its clusters. */
export interface CutOptions {
  rowClusters?: number | undefined;
  columnClusters?: number | undefined;
  lambda?: number | undefined;
}

/** The options of `bicluster`, with many λ in place of one. */
export interface PathOptions
  extends Omit<BiclusterOptions, 'lambda' | 'folds' | 'validation' | 'returnWeights'> {
  /** The λ to solve at, in any order. Unset, a grid is chosen from little fusion to all that the graph allows. */
  lambdas?: readonly number[] | undefined;
}

/** The solution at one λ of a path. Plain data: it survives `structuredClone`. */
export interface PathSolution
  extends Pick<
    BiclusterResult,
    | 'lambda'
    | 'fitted'
    | 'tau'
    | 'objective'
    | 'iterations'
    | 'converged'
    | 'backend'
    | 'warnings'
    | 'normalization'
  > {
  /** A proven upper bound on how far `objective` is above its minimum. */
  gap: number;
  /** The fused group of each row, from 0, numbered by first appearance. */
  rowLabels: number[];
  columnLabels: number[];
  /** The number of fused groups. */
  rowClusters: number;
  columnClusters: number;
}
