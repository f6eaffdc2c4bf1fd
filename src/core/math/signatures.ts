// The exports of math/assembly, which says what each does.

type Address = number;
type Count = number;
type Rows = [points: Address, rows: Count, width: Count];
type Picked = [factor: Address, rows: Address, width: Count];

export interface Kernels {
  memory: WebAssembly.Memory;
  nearest(
    ...args: [
      ...Rows,
      centers: Address,
      count: Count,
      centerFactors: Address,
      pointFactors: Address,
      labels: Address,
      costs: Address,
    ]
  ): void;
  sumPieces(first: number, end: number, ...arrays: Address[]): void;
  project(...args: [...Rows, axes: Address, count: Count, out: Address]): void;
  polish(
    ...args: [
      ...Rows,
      weights: Address,
      centers: Address,
      count: Count,
      masses: Address,
      spare: Address,
      labels: Address,
      costs: Address,
      sweeps: Count,
    ]
  ): void;
  ward(
    ...args: [
      ...Rows,
      masses: Address,
      nodes: Address,
      chain: Address,
      point: Address,
      costs: Address,
      left: Address,
      right: Address,
      heights: Address,
    ]
  ): void;
  schedule(edges: Count, from: Address, to: Address, levels: Address, scratch: Address, order: Address): void;
  tighten(
    points: Address,
    masses: Address,
    quads: Count,
    edges: Count,
    order: Address,
    from: Address,
    to: Address,
    weights: Address,
    forces: Address,
    closed: Address,
    lambda: number,
    near: number,
  ): void;
  joinNumbers(...args: [...Rows, numbers: Address, isProduct: boolean, join: number]): void;
  bend(values: Address, length: Count, curve: number, offset: number): void;
  unbend(values: Address, length: Count, curve: number, offset: number): void;
  finish(
    values: Address,
    length: Count,
    center: number,
    unit: number,
    bound: number,
    isSingle: boolean,
  ): void;
  addTotals(...args: [...Rows, lists: Address, step: Count]): void;
  rowTotals(...args: [...Rows, lists: Address, step: Count]): void;
  tallyWholes(
    ...args: [...Rows, rowOffsets: Address, columnOffsets: Address, size: Count, others: Address]
  ): Count;
  squash(
    ...args: [
      ...Rows,
      center: number,
      unit: number,
      rowWeights: Address,
      columnWeights: Address,
      rowSums: Address,
      columnSums: Address,
    ]
  ): void;
  bracket(
    values: Address,
    length: Count,
    isFolded: boolean,
    origin: number,
    least: number,
    low: number,
    high: number,
    kept: Address,
    counts: Address,
  ): void;
  dot(a: Address, b: Address, length: Count): number;
  addTimes(to: Address, from: Address, length: Count, factor: number): void;
  pullSum(values: Address, length: Count, location: number, tau: number, sums: Address): void;
  markMissing(values: Address, length: Count, mark: number): boolean;
  mix(to: Address, from: Address, width: Count, kept: number, added: number): void;
  openForest(...args: [...Rows, lists: Address, step: Count]): void;
  distance(a: number, b: number): number;
  settle(node: number): void;
  joinExactly(roots: Address, count: Count, made: number, tier: number, scratch: Address, step: Count): void;
  shareOut(
    roots: Address,
    count: Count,
    parts: Count,
    rounds: Count,
    labels: Address,
    scratch: Address,
    step: Count,
  ): void;
  orient(merges: Address, order: Address, firsts: Address): void;
  classify(
    ...args: [
      ...Rows,
      cells: Address,
      labels: Address,
      groups: Address,
      count: Count,
      centers: Address,
      precisions: Address,
      looseness: Address,
      rarities: Address,
      mostLogs: Address,
      squaredError: number,
    ]
  ): number;
  lessProducts(...args: [values: Address, count: Count, quads: Count, ...Picked, ...Picked]): void;
  addForces(
    ...args: [
      ...Rows,
      pitch: Count,
      isSingle: boolean,
      sizes: Address,
      tails: Address,
      heads: Address,
      limits: Address,
      factors: Address,
      lengths: Address,
      net: Address,
    ]
  ): void;
  misfits(entries: Address, fitted: Address, length: Count, factor: number, tau: number): number;
  dualTerms(
    entries: Address,
    net: Address,
    length: Count,
    share: number,
    center: number,
    factor: number,
    tau: number,
    low: number,
    high: number,
    sums: Address,
  ): void;
  extent(values: Address, length: Count, ends: Address): void;
  pulls(
    ...args: [
      ...Rows,
      members: Address,
      starts: Address,
      groups: Count,
      fits: Address,
      factor: number,
      tau: number,
      sums: Address,
    ]
  ): void;
}
