// Cell by cell: the start, the Huber prox and Dykstra's correction. The dual Z is −clamp(X − W, ±τ)/ρ, so it is
// never stored. Padding is marked missing and stays zero.
import { START_LIMIT } from '../../constants';
import { Field } from './fields';
import { real } from './real';
import {
  add,
  clamp,
  div,
  firstRow,
  isObserved,
  mul,
  REAL,
  scalar,
  setSum,
  splat,
  splatAt,
  sub,
  total,
  word,
} from './simd';

/** −ρZ: the pull of the data on W. */
export function dataPull(x: v128, w: v128, tau: v128): v128 {
  return v128.and(clamp(sub(x, w), tau), isObserved(x));
}

export function startCells(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const observations = word(context, Field.observations);
  const u = word(context, Field.u);
  const w = word(context, Field.w);
  const rowAxis = word(context, Field.rowAxis);
  const columnAxis = word(context, Field.columnAxis);
  const columnStrengths = word(columnAxis, Field.strengths);
  const columnLambda = splat(scalar(columnAxis, Field.lambda));
  const tau = splat(scalar(context, Field.tau));
  const limit = splat(START_LIMIT * max(1, scalar(context, Field.tau)));
  for (let row = firstRow(context, task), end = firstRow(context, task + 1); row < end; row++) {
    const rowPull = mul(
      splat(scalar(rowAxis, Field.lambda)),
      splatAt(word(rowAxis, Field.strengths) + row * REAL),
    );
    for (let column: usize = 0, at = row * pitch; column < pitch; column += 16, at += 16) {
      const x = v128.load(observations + at);
      const followed = v128.lt<real>(
        add(rowPull, mul(columnLambda, v128.load(columnStrengths + column))),
        tau,
      );
      const start = v128.and(v128.bitselect(x, clamp(x, limit), followed), isObserved(x));
      v128.store(u + at, start);
      v128.store(w + at, start);
    }
  }
}

/** A cell's ρ is the curvature of the quadratic that touches its loss from above. */
export function reweighCells(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const data = word(context, Field.data);
  const w = word(context, Field.w);
  const cellRho = word(context, Field.cellRho);
  const tau = splat(scalar(context, Field.tau));
  const leastRho = splat(scalar(context, Field.leastRho));
  const missingRho = splat(scalar(context, Field.missingRho));
  for (
    let at = firstRow(context, task) * pitch, end = firstRow(context, task + 1) * pitch;
    at < end;
    at += 16
  ) {
    const x = v128.load(data + at);
    const curvature = div(tau, v128.pmax<real>(tau, v128.abs<real>(sub(x, v128.load(w + at)))));
    const rho = v128.pmax<real>(curvature, leastRho);
    v128.store(cellRho + at, v128.bitselect(rho, missingRho, isObserved(x)));
  }
}

/** The Huber prox. Sum 0 is Σρ(U − W)². */
export function updateCells(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const data = word(context, Field.data);
  const u = word(context, Field.u);
  const w = word(context, Field.w);
  const cellRho = word(context, Field.cellRho);
  const tau = splat(scalar(context, Field.tau));
  const relaxation = splat(scalar(context, Field.relaxation));
  const one = splat(1);
  let squares = splat(0);
  for (
    let at = firstRow(context, task) * pitch, end = firstRow(context, task + 1) * pitch;
    at < end;
    at += 16
  ) {
    const x = v128.load(data + at);
    const rho = v128.load(cellRho + at);
    const old = v128.load(w + at);
    const gap = sub(v128.load(u + at), old);
    // This is A + clamp((X − A)/(1 + ρ), ±τ/ρ), arranged so that an outlier's two large pulls cancel exactly.
    const relaxed = add(old, mul(relaxation, gap));
    const pull = dataPull(x, old, tau);
    const nextPull = dataPull(x, relaxed, splat(Infinity));
    const within = clamp(div(add(mul(rho, nextPull), pull), add(one, rho)), tau);
    const beyond = v128.eq<real>(v128.abs<real>(within), tau);
    const change = v128.bitselect(
      div(sub(within, pull), rho),
      div(sub(nextPull, pull), add(one, rho)),
      beyond,
    );
    v128.store(w + at, add(relaxed, change));
    squares = add(squares, mul(rho, mul(gap, gap)));
  }
  setSum(context, task, 0, total(squares));
}

/** Sum 0 is Σ(U_other − U)². */
export function handOver(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const observations = word(context, Field.observations);
  const data = word(context, Field.data);
  const u = word(context, Field.u);
  const otherData = word(context, Field.otherData);
  const otherU = word(context, Field.otherU);
  const everywhere = i32x4.splat(word(context, Field.mirrorsMissing) ? 0 : -1);
  let squares = splat(0);
  for (
    let at = firstRow(context, task) * pitch, end = firstRow(context, task + 1) * pitch;
    at < end;
    at += 16
  ) {
    const other = v128.load(otherU + at);
    const gap = sub(other, v128.load(u + at));
    const mirrored = sub(add(other, other), v128.load(otherData + at));
    const observed = v128.or(isObserved(v128.load(observations + at)), everywhere);
    v128.store(data + at, v128.bitselect(add(v128.load(data + at), gap), mirrored, observed));
    squares = add(squares, mul(gap, gap));
  }
  setSum(context, task, 0, total(squares));
}

/** Sum 0 is Σr² within τ, and sum 1 the count beyond it. */
export function residualSums(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const observations = word(context, Field.observations);
  const u = word(context, Field.u);
  const tau = splat(scalar(context, Field.tau));
  let squares = splat(0);
  let count = splat(0);
  for (
    let at = firstRow(context, task) * pitch, end = firstRow(context, task + 1) * pitch;
    at < end;
    at += 16
  ) {
    // A missing cell is NaN, which fails both comparisons.
    const size = v128.abs<real>(sub(v128.load(observations + at), v128.load(u + at)));
    squares = add(squares, v128.and(mul(size, size), v128.le<real>(size, tau)));
    count = add(count, v128.and(splat(1), v128.gt<real>(size, tau)));
  }
  setSum(context, task, 0, total(squares));
  setSum(context, task, 1, total(count));
}
