// Conjugate gradients on (ρ_w + EᵀρE)U = ρ_w(W − Z) + Eᵀρ(V − Y), preconditioned by the diagonal D.
import { dataPull } from './cells';
import { Field } from './fields';
import { gatherBlock } from './laplacian';
import {
  add,
  BLOCK,
  div,
  firstRow,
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

/** The residual r at the last U, and the first direction. Sum 0 is r·D⁻¹r and sum 1 is r·r. */
export function startGradient(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const data = word(context, Field.data);
  const u = word(context, Field.u);
  const w = word(context, Field.w);
  const cellRho = word(context, Field.cellRho);
  const residual = word(context, Field.residual);
  const direction = word(context, Field.direction);
  const rowDegrees = word(word(context, Field.rowAxis), Field.degrees);
  const columnDegrees = word(word(context, Field.columnAxis), Field.degrees);
  const tau = splat(scalar(context, Field.tau));
  let scaledSquares: f64 = 0;
  let squares: f64 = 0;
  for (let row = firstRow(context, task), end = firstRow(context, task + 1); row < end; row++) {
    if (row % BLOCK === 0) gatherBlock(context, task, row, u, residual, true);
    const rowDegree = splatAt(rowDegrees + row * REAL);
    let rz = splat(0);
    let rr = rz;
    for (let column: usize = 0, at = row * pitch; column < pitch; column += 16, at += 16) {
      const rho = v128.load(cellRho + at);
      const split = v128.load(w + at);
      const own = add(mul(rho, sub(split, v128.load(u + at))), dataPull(v128.load(data + at), split, tau));
      const r = add(v128.load(residual + at), own);
      const z = div(r, add(rho, add(rowDegree, v128.load(columnDegrees + column))));
      v128.store(residual + at, r);
      v128.store(direction + at, z);
      rz = add(rz, mul(r, z));
      rr = add(rr, mul(r, r));
    }
    scaledSquares += total(rz);
    squares += total(rr);
  }
  setSum(context, task, 0, scaledSquares);
  setSum(context, task, 1, squares);
}

/** q = A·d. Sum 0 is d·q, and sum 1 is q·D⁻¹q, from which the host predicts the next r·D⁻¹r. */
export function applySystem(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const cellRho = word(context, Field.cellRho);
  const direction = word(context, Field.direction);
  const product = word(context, Field.product);
  const rowDegrees = word(word(context, Field.rowAxis), Field.degrees);
  const columnDegrees = word(word(context, Field.columnAxis), Field.degrees);
  let curvature: f64 = 0;
  let scaledSquares: f64 = 0;
  for (let row = firstRow(context, task), end = firstRow(context, task + 1); row < end; row++) {
    if (row % BLOCK === 0) gatherBlock(context, task, row, direction, product, false);
    const rowDegree = splatAt(rowDegrees + row * REAL);
    let dq = splat(0);
    let qq = dq;
    for (let column: usize = 0, at = row * pitch; column < pitch; column += 16, at += 16) {
      const diagonal = add(v128.load(cellRho + at), add(rowDegree, v128.load(columnDegrees + column)));
      const d = v128.load(direction + at);
      const q = add(v128.load(product + at), mul(diagonal, d));
      v128.store(product + at, q);
      dq = add(dq, mul(d, q));
      qq = add(qq, div(mul(q, q), diagonal));
    }
    curvature += total(dq);
    scaledSquares += total(qq);
  }
  setSum(context, task, 0, curvature);
  setSum(context, task, 1, scaledSquares);
}

/** Moves U and r along the direction, then turns it. The sums are those of `startGradient`. */
export function advanceGradient(context: usize, task: usize): void {
  const pitch = word(context, Field.pitch);
  const u = word(context, Field.u);
  const cellRho = word(context, Field.cellRho);
  const residual = word(context, Field.residual);
  const direction = word(context, Field.direction);
  const product = word(context, Field.product);
  const rowDegrees = word(word(context, Field.rowAxis), Field.degrees);
  const columnDegrees = word(word(context, Field.columnAxis), Field.degrees);
  const stepSize = splat(scalar(context, Field.stepSize));
  const momentum = splat(scalar(context, Field.momentum));
  let scaledSquares: f64 = 0;
  let squares: f64 = 0;
  for (let row = firstRow(context, task), end = firstRow(context, task + 1); row < end; row++) {
    const rowDegree = splatAt(rowDegrees + row * REAL);
    let rz = splat(0);
    let rr = rz;
    for (let column: usize = 0, at = row * pitch; column < pitch; column += 16, at += 16) {
      const d = v128.load(direction + at);
      const r = sub(v128.load(residual + at), mul(stepSize, v128.load(product + at)));
      const z = div(r, add(v128.load(cellRho + at), add(rowDegree, v128.load(columnDegrees + column))));
      v128.store(u + at, add(v128.load(u + at), mul(stepSize, d)));
      v128.store(residual + at, r);
      v128.store(direction + at, add(z, mul(momentum, d)));
      rz = add(rz, mul(r, z));
      rr = add(rr, mul(r, r));
    }
    scaledSquares += total(rz);
    squares += total(rr);
  }
  setSum(context, task, 0, scaledSquares);
  setSum(context, task, 1, squares);
}
