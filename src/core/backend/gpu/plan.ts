// A job's buffers and dispatches, declared before any exists, so that a job too large is refused first.
import { formatBytes, RcbcError } from '../../base/errors';
import { clamp } from '../../math/robust';
import { SHRINK_ADVICE } from './faults';
import type { Geometry } from './geometry';
import { type BindingName, bindingNames, type KernelName } from './pipelines';
import { packStruct, type StructName, structBytes, type Values } from './structs';

/** Shaders index with 32 bits, and some drivers count bytes in as few. */
const MOST_BUFFER_BYTES = 2 ** 31;
/** Launching a dispatch takes about as long as moving this many bytes. */
const LAUNCH_COST = 2 ** 20;

/** The largest buffer that can be bound whole. */
export const mostBufferBytes = (limits: GPUSupportedLimits): number =>
  Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize, MOST_BUFFER_BYTES);

export interface Slot {
  label: string;
  bytes: number;
  /** Set for a uniform buffer. */
  struct?: StructName;
  contents?: ArrayBuffer;
}

export interface Uniform<Name extends StructName> extends Slot {
  struct: Name;
}

export interface Dispatch {
  kernel: KernelName;
  slots: Slot[];
  groups: number;
  /** Its time, as the bytes that could be moved in it. */
  cost: number;
}

export class Plan {
  readonly slots: Slot[] = [];
  readonly dispatches: Dispatch[] = [];
  readonly mostBytes: number;
  /** The longest read back. */
  readBytes = 0;
  readonly geometry: Geometry;
  private readonly mostGroups: number;

  constructor({ device: { limits }, geometry }: { device: GPUDevice; geometry: Geometry }) {
    this.geometry = geometry;
    this.mostGroups = Math.min(geometry.MOST_GROUPS, limits.maxComputeWorkgroupsPerDimension);
    this.mostBytes = mostBufferBytes(limits);
  }

  get bytes(): number {
    return this.slots.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** A binding cannot be empty, so it has room for at least one quad. */
  storage(label: string, bytes: number): Slot {
    return this.add({ label, bytes: Math.max(16, bytes) });
  }

  table(label: string, struct: StructName, length: number): Slot {
    return this.storage(label, Math.max(1, length) * structBytes(struct));
  }

  uniform<Name extends StructName>(struct: Name, values?: Values<Name>): Uniform<Name> {
    const bytes = 16 * Math.ceil(structBytes(struct) / 16);
    return this.add({ label: struct, struct, bytes, contents: values && packStruct(struct, values) });
  }

  /** Marks a buffer that will be read back. */
  readable(slot: Slot): Slot {
    this.readBytes = Math.max(this.readBytes, slot.bytes);
    return slot;
  }

  /** `jobs` is how many workgroups it could use. `extraCost` is its work beyond one pass over its buffers. */
  dispatch<Name extends KernelName>(
    kernel: Name,
    bindings: Record<BindingName<Name>, Slot>,
    jobs: number,
    extraCost = 0,
  ): Dispatch {
    const slots = bindingNames(kernel).map((name) => bindings[name as BindingName<Name>]);
    const groups = clamp(Math.ceil(jobs), 1, this.mostGroups);
    const cost = slots.reduce((sum, { bytes }) => sum + bytes, LAUNCH_COST + extraCost);
    const dispatch = { kernel, slots, groups, cost };
    this.dispatches.push(dispatch);
    return dispatch;
  }

  refuseIfTooLarge(): void {
    const slot = this.slots.find(({ bytes }) => bytes > this.mostBytes);
    if (!slot) return;
    const needs = `This fit needs ${formatBytes(slot.bytes)} in one GPU buffer for ${slot.label}`;
    const has = `${formatBytes(this.mostBytes)} is available in one`;
    throw new RcbcError(
      'too-large',
      `${needs} (${formatBytes(this.bytes)} in all), and ${has}. ${SHRINK_ADVICE}`,
    );
  }

  private add<Added extends Slot>(slot: Added): Added {
    this.slots.push(slot);
    return slot;
  }
}
