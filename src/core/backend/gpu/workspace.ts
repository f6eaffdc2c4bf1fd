// A plan made real: its buffers and bind groups on a device, and the submits and reads that use them.
import { hurry } from '#platform';
import { rowReader } from '../../math/lazy';
import type { Cells, Pause } from '../backend';
import { Faults } from './faults';
import type { Geometry } from './geometry';
import { kernelFor } from './pipelines';
import type { Dispatch, Plan, Slot, Uniform } from './plan';
import { QUAD_BYTES, type Shape } from './shape';
import { packStruct, type StructName, type Values } from './structs';

/** `GPUBufferUsage` and `GPUMapMode.READ`. Node has no WebGPU globals. */
const USAGE = { mapRead: 1, copyFrom: 4, copyTo: 8, uniform: 64, storage: 128 };
const MAP_READ = 1;

/** The most cost in a submit: 50 ms at an old integrated GPU's 20 GB/s. Windows resets a GPU after 2 s. */
export const SUBMIT_COST = 2 ** 30;
/** Enough to keep the GPU busy while the host waits, and little to finish after an abort. */
const SUBMITS_IN_FLIGHT = 3;
/** Transfers go through staging memory, so long ones are cut to this. */
const TRANSFER_BYTES = 2 ** 25;
/** A matrix is packed this much at a time, so that it is never copied whole. */
const PACKED_BYTES = 2 ** 20;
const STAMP_BYTES = 4;

/** What the jobs of one backend share. */
export interface Context {
  device: GPUDevice;
  geometry: Geometry;
  pause: Pause;
  /** Those not yet disposed. */
  workspaces: Set<Workspace>;
}

interface Binding {
  pipeline: Promise<GPUComputePipeline>;
  group: GPUBindGroup;
}

export class Workspace {
  private readonly device: GPUDevice;
  private readonly faults: Faults;
  private readonly buffers = new Map<Slot, GPUBuffer>();
  private readonly bound = new Map<Dispatch, Binding>();
  private readonly staging: Slot;
  /** The number of the last read, which is copied out behind its data. */
  private readonly stamp: Slot = { label: 'the stamp', bytes: STAMP_BYTES };
  private reads = 0;
  private inFlight: Promise<unknown>[] = [];

  private constructor(
    private readonly context: Context,
    plan: Plan,
  ) {
    this.device = context.device;
    this.faults = new Faults(context.device, plan.bytes);
    const bytes = Math.min(plan.readBytes + STAMP_BYTES, TRANSFER_BYTES, plan.mostBytes);
    this.staging = { label: 'reading back', bytes: bytes - (bytes % 4) };
  }

  /** Makes everything in the plan, then lets `upload` fill it. */
  static async open(
    context: Context,
    plan: Plan,
    upload: (workspace: Workspace) => void,
  ): Promise<Workspace> {
    plan.refuseIfTooLarge();
    const workspace = new Workspace(context, plan);
    context.workspaces.add(workspace);
    try {
      await workspace.allocate(plan.slots);
      workspace.bind(plan.dispatches);
      await context.pause();
      for (const slot of plan.slots) if (slot.contents) workspace.write(slot, slot.contents);
      upload(workspace);
      await workspace.faults.check();
      return workspace;
    } catch (error) {
      workspace.dispose();
      throw error;
    }
  }

  /** The queue keeps order, so dispatches already submitted still see the old contents. */
  write(slot: Slot, data: ArrayBufferLike | Float32Array | Int32Array, offset = 0): void {
    const { buffer, byteOffset, byteLength } = ArrayBuffer.isView(data) ? data : new Uint8Array(data);
    this.faults.guard(`writing ${slot.label}`, () => {
      for (let at = 0; at < byteLength; at += TRANSFER_BYTES) {
        const length = Math.min(TRANSFER_BYTES, byteLength - at);
        this.device.queue.writeBuffer(this.bufferOf(slot), offset + at, buffer, byteOffset + at, length);
      }
    });
  }

  /** Writes the slab of a matrix that `shape` covers. */
  writeCells(slot: Slot, shape: Shape, cells: Cells): void {
    const pitch = shape.quads[0] * QUAD_BYTES;
    const step = Math.min(cells.rows, Math.ceil(PACKED_BYTES / pitch));
    const scratch = new Float32Array((step * pitch) / 4);
    const read = rowReader(cells);
    for (let row = 0; row < cells.rows; row += step) {
      const packed = scratch.subarray(0, ((cells.rows - row) * pitch) / 4);
      shape.pack(read(row, Math.min(cells.rows, row + step)), packed);
      this.write(slot, packed, row * pitch);
    }
  }

  set<Name extends StructName>(uniform: Uniform<Name>, values: Values<Name>): void {
    this.write(uniform, packStruct(uniform.struct, values));
  }

  /** Submits the dispatches without waiting for them to end. A fault may show only at the next read. */
  async run(dispatches: Dispatch[]): Promise<void> {
    for (const part of splitByCost(dispatches)) await this.submitInTurn(part);
  }

  /** Runs the dispatches, then fills `into` from the start of a buffer. */
  async read<Into extends ArrayBufferView>(slot: Slot, dispatches: Dispatch[], into: Into): Promise<Into> {
    const parts = splitByCost(dispatches);
    const last = parts.pop() ?? [];
    for (const part of parts) await this.submitInTurn(part);
    const bytes = new Uint8Array(into.buffer, into.byteOffset, into.byteLength);
    const room = this.staging.bytes - STAMP_BYTES;
    for (let at = 0; at < bytes.length; at += room)
      await this.readPiece(slot, at === 0 ? last : [], at, bytes.subarray(at, at + room));
    return into;
  }

  dispose(): void {
    for (const buffer of this.buffers.values()) buffer.destroy();
    this.buffers.clear();
    this.bound.clear();
    this.context.workspaces.delete(this);
  }

  private bufferOf(slot: Slot): GPUBuffer {
    const buffer = this.buffers.get(slot);
    if (!buffer) throw new Error(`the buffer for ${slot.label} is already freed`);
    return buffer;
  }

  private async allocate(slots: Slot[]): Promise<void> {
    const create = (slot: Slot, usage: number) => {
      const descriptor = { label: `rcbc ${slot.label}`, size: slot.bytes, usage: usage | USAGE.copyTo };
      this.buffers.set(slot, this.device.createBuffer(descriptor));
    };
    this.faults.guard('allocating buffers', () => {
      for (const slot of slots) create(slot, slot.struct ? USAGE.uniform : USAGE.storage | USAGE.copyFrom);
      create(this.stamp, USAGE.copyFrom);
      create(this.staging, USAGE.mapRead);
    });
    await this.faults.check();
  }

  /** The plan's kernels compile side by side during the upload, and a submit waits only for its own. */
  private bind(dispatches: Dispatch[]): void {
    const { device, faults } = this;
    const kernels = faults.guard('compiling shaders', () =>
      dispatches.map(({ kernel }) => kernelFor(device, this.context.geometry, kernel)),
    );
    faults.guard('binding buffers', () => {
      dispatches.forEach((dispatch, at) => {
        const entries = dispatch.slots.map((slot, binding) => ({
          binding,
          resource: { buffer: this.bufferOf(slot) },
        }));
        const { layout, pipeline } = kernels[at];
        const group = device.createBindGroup({ label: `rcbc ${dispatch.kernel}`, layout, entries });
        this.bound.set(dispatch, { pipeline, group });
      });
    });
  }

  private bindingOf(dispatch: Dispatch): Binding {
    const binding = this.bound.get(dispatch);
    if (!binding) throw new Error(`the buffers of ${dispatch.kernel} are already freed`);
    return binding;
  }

  private async submit(
    dispatches: Dispatch[],
    addCopies?: (encoder: GPUCommandEncoder) => void,
  ): Promise<void> {
    await this.context.pause();
    const compiling = dispatches.map((dispatch) => this.bindingOf(dispatch).pipeline);
    const pipelines = await this.faults.wait('compiling shaders', Promise.all(compiling));
    this.faults.throwIfFailed();
    this.faults.guard('running kernels', () => {
      const encoder = this.device.createCommandEncoder({ label: 'rcbc' });
      const pass = encoder.beginComputePass();
      for (const [at, dispatch] of dispatches.entries()) {
        pass.setPipeline(pipelines[at]);
        pass.setBindGroup(0, this.bindingOf(dispatch).group);
        pass.dispatchWorkgroups(dispatch.groups);
      }
      pass.end();
      addCopies?.(encoder);
      this.device.queue.submit([encoder.finish()]);
    });
  }

  private async submitInTurn(dispatches: Dispatch[]): Promise<void> {
    if (this.inFlight.length >= SUBMITS_IN_FLIGHT) await hurry(this.device, this.inFlight.splice(0, 1)[0]);
    await this.submit(dispatches);
    const done = this.device.queue.onSubmittedWorkDone();
    this.inFlight.push(done.catch((cause) => this.faults.fail('running kernels', cause)));
  }

  private async readPiece(
    slot: Slot,
    dispatches: Dispatch[],
    offset: number,
    piece: Uint8Array,
  ): Promise<void> {
    const { faults } = this;
    const doing = `reading ${slot.label}`;
    const stamp = ++this.reads;
    this.write(this.stamp, Uint32Array.of(stamp).buffer);
    const staging = this.bufferOf(this.staging);
    await this.submit(dispatches, (encoder) => {
      encoder.copyBufferToBuffer(this.bufferOf(slot), offset, staging, 0, piece.length);
      encoder.copyBufferToBuffer(this.bufferOf(this.stamp), 0, staging, piece.length, STAMP_BYTES);
    });
    const length = piece.length + STAMP_BYTES;
    const mapping = faults.guard(doing, () => staging.mapAsync(MAP_READ, 0, length));
    await faults.wait(doing, hurry(this.device, mapping));
    this.inFlight = [];
    await faults.check();
    const stampRead = faults.guard(doing, () => {
      const mapped = staging.getMappedRange(0, length);
      piece.set(new Uint8Array(mapped, 0, piece.length));
      const [last] = new Uint32Array(mapped, piece.length);
      staging.unmap();
      return last;
    });
    // A dropped submit leaves zeros or the last read's data, and either could pass for convergence.
    if (stampRead !== stamp) throw faults.fail(doing, 'the device dropped the work that it was given');
  }
}

function splitByCost(dispatches: Dispatch[]): Dispatch[][] {
  const parts: Dispatch[][] = [];
  let cost = Number.POSITIVE_INFINITY;
  for (const dispatch of dispatches) {
    cost += dispatch.cost;
    if (cost > SUBMIT_COST) {
      parts.push([]);
      cost = dispatch.cost;
    }
    parts[parts.length - 1].push(dispatch);
  }
  return parts;
}
