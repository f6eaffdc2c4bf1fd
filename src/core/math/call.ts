// A call of one of the host's own WebAssembly kernels, which run on one thread under either backend.
import { hostWasm } from '../../generated/wasm';
import { formatBytes, RcbcError } from '../base/errors';
import type { Matrix } from '../base/types';
import type { Kernels } from './signatures';
import { fromHex, PAGE } from './wasm';

export const PANEL = 8;

/** The kernels' own constants lie before this. */
const CONSTANT_BYTES = 2048;
/** A memory never shrinks, so a larger one is not kept for the next call. */
const MOST_KEPT = 2 ** 25;

let module: WebAssembly.Module | undefined;
let loaded: Kernels | undefined;

/** The arrays of one call, which last until the next is made. Each is given by its address, and has a panel's padding. */
export class Call {
  readonly kernels: Kernels;
  private end = CONSTANT_BYTES;

  constructor() {
    module ??= new WebAssembly.Module(fromHex(hostWasm));
    loaded ??= new WebAssembly.Instance(module).exports as unknown as Kernels;
    this.kernels = loaded;
  }

  reserve(length: number): number {
    const { memory } = this.kernels;
    const address = this.end;
    this.end += 4 * PANEL * (Math.ceil(length / PANEL) + 1);
    if (this.end > MOST_KEPT) loaded = undefined;
    try {
      if (this.end > memory.buffer.byteLength)
        memory.grow(Math.ceil((this.end - memory.buffer.byteLength) / PAGE));
    } catch (cause) {
      const message = `This fit needs ${formatBytes(this.end)} of WebAssembly memory, which the system refused. Fit fewer rows or columns.`;
      throw new RcbcError('too-large', message, { cause });
    }
    return address;
  }

  reals(address: number, length: number): Float32Array {
    return new Float32Array(this.kernels.memory.buffer, address, length);
  }

  doubles(address: number, length: number): Float64Array {
    return new Float64Array(this.kernels.memory.buffer, address, length);
  }

  reserveDoubles(length: number): number {
    return this.reserve(2 * length);
  }

  /** One list after another, and then NaN. */
  putDoubles(values: Float64Array, more?: Float64Array): number {
    const length = values.length + (more?.length ?? 0);
    const address = this.reserveDoubles(length);
    const view = this.doubles(address, length + 1);
    view.set(values);
    if (more) view.set(more, values.length);
    view[length] = Number.NaN;
    return address;
  }

  integers(address: number, length: number): Int32Array {
    return new Int32Array(this.kernels.memory.buffer, address, length);
  }

  /** Without values, the array is filled with `otherwise`. */
  put(length: number, values?: Float32Array | Float64Array | Int32Array, otherwise = 0): number {
    const address = this.reserve(length);
    const view =
      values instanceof Int32Array
        ? this.integers(address, length + PANEL)
        : this.reals(address, length + PANEL);
    view.fill(otherwise, values ? length : 0).set(values ?? []);
    return address;
  }

  /** As assembly/panels.ts reads them. */
  putPanels({ data, rows, columns }: Matrix): number {
    const length = PANEL * Math.ceil(rows / PANEL) * columns;
    const address = this.put(length);
    const panels = this.reals(address, length);
    for (let row = 0, at = 0; row < rows; row++) {
      const start = (row - (row % PANEL)) * columns + (row % PANEL);
      for (let k = 0; k < columns; k++) panels[start + k * PANEL] = data[at++];
    }
    return address;
  }
}
