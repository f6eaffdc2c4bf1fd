// Runs a kernel's tasks on whichever threads are free. A task's work depends on its number alone, so results do
// not depend on the threads.

import { binBlocks } from './bins';
import { handOver, residualSums, reweighCells, startCells, updateCells } from './cells';
import { reweighEdges, shrinkEdges, sumDegrees, updateColumnEdges, updateRowEdges } from './edges';
import { Control, DIED, Field, Kernel, STRIP } from './fields';
import { advanceGradient, applySystem, startGradient } from './gradient';
import { sumLists } from './lists';
import { mapCells, sumMargin } from './margins';
import { nearest } from './neighbors';
import { addParts, multiply, shrinkFactor, sumSquares } from './products';
import { fillBlocks, pullByTable, pullCells } from './pulls';
import { REAL, word } from './simd';
import { tallyColumns, tallyRows } from './tallies';

const UNCLAIMED: usize = Control.unclaimed * 4;
const FINISHED: usize = Control.finished * 4;
const KERNEL: usize = Control.kernel * 4;
const CONTEXT: usize = Control.context * 4;
const RUN: usize = Control.run * 4;
const HELPERS: usize = Control.helpers * 4;
const RETIRED: usize = Control.retired * 4;
const WARMED: usize = Control.warmed * 4;
const WANTED: usize = Control.wanted * 4;

/** Kernels follow each other within microseconds, and waking a sleeping thread takes far longer. */
const SPINS = 50_000;
/** About a minute. A thread that was killed from outside cannot say that it died. */
const MOST_WAIT: u64 = 100_000_000_000;
/** A helper ends after this long without work, so that a path that is left half-way holds no thread. */
const IDLE_NANOSECONDS: i64 = 1_000_000_000;

/** The kernels that only the f32 build has. */
function runSingleTask(kernel: Kernel, context: usize, task: usize): void {
  if (kernel === Kernel.multiply) multiply(context, task);
  else if (kernel === Kernel.addParts) addParts(context, task);
  else if (kernel === Kernel.sumSquares) sumSquares(context, task);
  else if (kernel === Kernel.shrinkFactor) shrinkFactor(context, task);
  else if (kernel === Kernel.fillBlocks) fillBlocks(context, task);
  else if (kernel === Kernel.pullCells) pullCells(context, task);
  else if (kernel === Kernel.pullByTable) pullByTable(context, task);
  else if (kernel === Kernel.tallyRows) tallyRows(context, task);
  else if (kernel === Kernel.tallyColumns) tallyColumns(context, task);
  else if (kernel === Kernel.mapCells) mapCells(context, task);
  else if (kernel === Kernel.sumMargin) sumMargin(context, task);
  else if (kernel === Kernel.binBlocks) binBlocks(context, task);
  else if (kernel === Kernel.sumLists) sumLists(context, task);
  else nearest(context, task);
}

function runTask(kernel: Kernel, context: usize, task: usize): void {
  if (kernel === Kernel.startCells) startCells(context, task);
  else if (kernel === Kernel.reweighCells) reweighCells(context, task);
  else if (kernel === Kernel.handOver) handOver(context, task);
  else if (kernel === Kernel.residualSums) residualSums(context, task);
  else if (kernel === Kernel.shrinkEdges) shrinkEdges(context, task);
  else if (kernel === Kernel.reweighEdges) reweighEdges(context, task);
  else if (kernel === Kernel.sumDegrees) sumDegrees(context, task);
  else if (kernel === Kernel.startGradient) startGradient(context, task);
  else if (kernel === Kernel.applySystem) applySystem(context, task);
  else if (kernel === Kernel.advanceGradient) advanceGradient(context, task);
  else if (kernel === Kernel.startEdges || kernel === Kernel.updateSplits) {
    if (kernel === Kernel.updateSplits) updateCells(context, task);
    updateColumnEdges(context, task);
    updateRowEdges(context, task);
  } else if (REAL === 4) runSingleTask(kernel, context, task);
}

/** Each thread begins at its own share of the tasks, so that it mostly finds their cells in its cache. */
function drain(thread: u32): void {
  let next: u32 = 0;
  let lastRun = 0;
  for (let left = atomic.load<i32>(UNCLAIMED); left > 0; left = atomic.load<i32>(UNCLAIMED)) {
    if (atomic.cmpxchg<i32>(UNCLAIMED, left, left - 1) !== left) continue;
    // Read after the claim: the kernel cannot change while one of its tasks is unfinished.
    const context = atomic.load<u32>(CONTEXT);
    const run = atomic.load<i32>(RUN);
    const tasks = word(context, Field.tasks) as u32;
    if (run !== lastRun) next = (thread * tasks) / (atomic.load<u32>(HELPERS) + 1);
    lastRun = run;
    while (atomic.xchg<i32>(STRIP + 4 * (next % tasks), run) === run) next++;
    runTask(atomic.load<i32>(KERNEL), context, next++ % tasks);
    atomic.add<i32>(FINISHED, 1);
  }
}

export function run(kernel: Kernel, context: usize): void {
  const tasks = word(context, Field.tasks) as i32;
  atomic.store<i32>(KERNEL, kernel);
  atomic.store<u32>(CONTEXT, context as u32);
  atomic.add<i32>(RUN, 1);
  atomic.store<i32>(FINISHED, 0);
  atomic.store<i32>(UNCLAIMED, tasks);
  if (tasks > 1) atomic.notify(UNCLAIMED, tasks - 1);
  drain(0);
  // A page's main thread may not sleep, and the wait is at most one task long.
  for (let spins: u64 = 0; atomic.load<i32>(FINISHED) < tasks; spins++) {
    if (spins === MOST_WAIT) atomic.add<i32>(FINISHED, DIED);
  }
}

/** The system makes a page when it is first touched, which can take longer than a kernel's work on it. */
function warmNextPage(): void {
  const page = atomic.load<u32>(WARMED);
  if (page >= atomic.load<u32>(WANTED) || atomic.cmpxchg<u32>(WARMED, page, page + 1) !== page) return;
  for (let at: usize = 0; at < 65_536; at += 4096) atomic.add<i32>(page * 65_536 + at, 0);
}

/** A helper thread's life. A negative count of unclaimed tasks ends it. */
export function serve(): void {
  const thread = atomic.add<u32>(HELPERS, 1) + 1;
  for (let idle = 0; atomic.load<i32>(UNCLAIMED) >= 0; idle++) {
    if (atomic.load<i32>(UNCLAIMED) > 0) {
      drain(thread);
      idle = 0;
    } else if (atomic.load<u32>(WARMED) < atomic.load<u32>(WANTED)) {
      warmNextPage();
    } else if (
      idle > SPINS &&
      atomic.wait<i32>(UNCLAIMED, 0, IDLE_NANOSECONDS) === AtomicWaitResult.TIMED_OUT
    ) {
      atomic.sub<u32>(HELPERS, 1);
      atomic.add<i32>(RETIRED, 1);
      return;
    }
  }
}
