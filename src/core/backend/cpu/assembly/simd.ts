// Vector arithmetic at the build's precision, and access to a context.
import { Field, STRIP, SUMS_PER_TASK } from './fields';
import { real } from './real';

export const REAL: usize = sizeof<real>();
export const LANES: usize = 16 / REAL;
/** Rows in a block: as many as a strip holds, so that a block's column is one strip. */
export const BLOCK: usize = STRIP / REAL;

export function add(a: v128, b: v128): v128 {
  return v128.add<real>(a, b);
}
export function sub(a: v128, b: v128): v128 {
  return v128.sub<real>(a, b);
}
export function mul(a: v128, b: v128): v128 {
  return v128.mul<real>(a, b);
}
export function div(a: v128, b: v128): v128 {
  return v128.div<real>(a, b);
}
export function splat(value: f64): v128 {
  return v128.splat<real>(value as real);
}
export function splatAt(address: usize): v128 {
  return v128.load_splat<real>(address);
}
export function clamp(value: v128, limit: v128): v128 {
  return v128.pmin<real>(v128.pmax<real>(value, v128.neg<real>(limit)), limit);
}
export function isObserved(value: v128): v128 {
  return v128.eq<real>(value, value);
}

export function total(value: v128): f64 {
  if (REAL === 8) return f64x2.extract_lane(value, 0) + f64x2.extract_lane(value, 1);
  const pairs = f32x4.add(value, v128.shuffle<f32>(value, value, 2, 3, 0, 1));
  return (f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1)) as f64;
}

export function scalar(context: usize, field: Field): f64 {
  return load<f64>(context + (field << 3));
}
export function word(context: usize, field: Field): usize {
  // Adding 2⁵² leaves a whole number in the low bits. A checked conversion is many times slower.
  return reinterpret<u64>(scalar(context, field) + 4503599627370496) as usize;
}

export function setSum(context: usize, task: usize, index: usize, value: f64): void {
  store<f64>(word(context, Field.sums) + ((task * SUMS_PER_TASK + index) << 3), value);
}

/** Where a task's share of `count` items begins. The next task's beginning is its end. */
export function share(context: usize, task: usize, count: usize): usize {
  return (((count as u64) * task) / word(context, Field.tasks)) as usize;
}

/** The first row of a task, whose share is whole blocks. */
export function firstRow(context: usize, task: usize): usize {
  return share(context, task, word(context, Field.rows) / BLOCK) * BLOCK;
}

/** The same in a sketch, whose padding is left alone. */
export function firstItem(context: usize, task: usize): usize {
  return share(context, task, word(context, Field.items));
}
