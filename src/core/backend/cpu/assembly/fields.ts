// What the host and the kernels share. This file is valid TypeScript and AssemblyScript.

/** Bytes in a strip, the four vectors that an inner loop keeps in registers. */
export const STRIP = 64;

/** Sums that one task can hand back. */
export const SUMS_PER_TASK = 8;

export const MOST_TASKS = 512;

/** A thread that dies adds this to the finished tasks, which ends the wait for its own. No job has so many. */
export const DIED = 1 << 20;

/** After the first strip of memory, each task has a word for the last run in which it was claimed. */
export const CONTROL_BYTES = STRIP + 4 * MOST_TASKS;

/** The i32 words at the start of memory, through which threads share out a kernel's tasks. */
export enum Control {
  unclaimed,
  finished,
  kernel,
  context,
  /** The number of the kernel's run, and of the helpers that have started. */
  run,
  helpers,
  /** The helpers that have ended for lack of work, and have not been replaced. */
  retired,
  /** An idle thread touches the pages from the first of these to the second. */
  warmed,
  wanted,
  length,
}

export enum Kernel {
  startCells,
  startEdges,
  reweighCells,
  /** The Huber prox, and B on both axes. */
  updateSplits,
  handOver,
  residualSums,
  shrinkEdges,
  reweighEdges,
  sumDegrees,
  startGradient,
  applySystem,
  advanceGradient,
  multiply,
  addParts,
  sumSquares,
  shrinkFactor,
  fillBlocks,
  pullCells,
  pullByTable,
  tallyRows,
  tallyColumns,
  mapCells,
  sumMargin,
  binBlocks,
  sumLists,
  nearest,
}

/** A context is an array of f64, one for each field. Arrays are given by their address. */
export enum Field {
  tasks,
  sums,
  rows,
  columns,
  /** Bytes from one row of a matrix to the next. */
  pitch,
  tau,

  // One ADMM state.
  data,
  u,
  w,
  cellRho,
  residual,
  direction,
  product,
  tiles,
  /** The contexts of the two axes. */
  rowAxis,
  columnAxis,
  relaxation,
  leastRho,
  missingRho,
  stepSize,
  momentum,
  observations,
  otherU,
  otherData,
  mirrorsMissing,

  // One axis. B is in `differences`: V = open·B and Y = dual·B.
  lambda,
  rho,
  nodes,
  edges,
  ends,
  links,
  firstLink,
  linkSlots,
  weights,
  strengths,
  degrees,
  differences,
  squares,
  squareCopies,
  edgeState,

  // A product out = left·right.
  left,
  leftRowStep,
  leftInnerStep,
  right,
  inner,
  out,
  splitInner,
  adds,

  // A sketch, whose Y is `out`. Each axis has three lists, whose meaning is the kernel's.
  items,
  longFirst,
  longSecond,
  longThird,
  shortFirst,
  shortSecond,
  shortThird,
  table,
  fade,
  gain,
  terms,
  isProduct,
  offset,
  center,

  // A neighbour search.
  /** 1 if no coordinate is missing and no square reaches the cap. */
  isPlain,
  points,
  firstPoint,
  endPoint,
  groupSize,
  count,
  cap,
  neighbors,
  distances,

  length,
}

/** The reals that an edge keeps. */
export enum EdgeState {
  open,
  dual,
  rho,
  norm,
  ratio,
  length,
}
