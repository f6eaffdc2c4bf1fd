// Counts what passes through a real WebGPU device, by wrapping its methods.

/** Calls `listener` with the result and the arguments after each call of a method. */
function listen<Target, Name extends keyof Target>(
  target: Target,
  name: Name,
  listener: Target[Name] extends (...args: infer Args) => infer Result
    ? (result: Result, ...args: Args) => void
    : never,
): void {
  const method = target[name] as (...args: unknown[]) => unknown;
  const value = (...args: unknown[]) => {
    const result = method.apply(target, args);
    listener(result, ...args);
    return result;
  };
  Object.defineProperty(target, name, { value, configurable: true });
}

/** The device's limits with some replaced. Nothing enforces those, so the counts must show that they were kept. */
export function claimingLimits({ limits }: GPUDevice, claimed: Partial<GPUSupportedLimits>): object {
  return new Proxy({}, { get: (_, name: keyof GPUSupportedLimits) => claimed[name] ?? limits[name] });
}

export class Counts {
  pipelines = 0;
  bindGroups = 0;
  submits = 0;
  dispatches = 0;
  mostGroups = 0;
  /** The sizes of the buffers bound to each dispatch, added up. */
  boundBytes = 0;
  /** The size of each transfer. */
  uploads: number[] = [];
  reads: number[] = [];
  largestBuffer = 0;
  mostLiveBytes = 0;
  /** From asking for each read until it could be made. */
  waitingMs = 0;
}

export class GpuMeter {
  private counts = new Counts();
  private readonly live = new Set<GPUBuffer>();
  private readonly groupBytes = new WeakMap<GPUBindGroup, number>();

  constructor(
    device: GPUDevice,
    private readonly options: { skipsKernels?: boolean } = {},
  ) {
    listen(device, 'createBuffer', (buffer) => this.watchBuffer(buffer));
    listen(device, 'createCommandEncoder', (encoder) =>
      listen(encoder, 'beginComputePass', (pass) => this.watchPass(pass)),
    );
    listen(device, 'createComputePipelineAsync', () => this.counts.pipelines++);
    listen(device, 'createBindGroup', (group, { entries }) => {
      this.counts.bindGroups++;
      const sizes = Array.from(entries, ({ resource }) => (resource as GPUBufferBinding).buffer.size);
      this.groupBytes.set(
        group,
        sizes.reduce((sum, size) => sum + size, 0),
      );
    });
    // Dawn may hand out a new object for the queue each time.
    Object.defineProperty(device, 'queue', { value: device.queue });
    listen(device.queue, 'submit', () => this.counts.submits++);
    listen(device.queue, 'writeBuffer', (_, _buffer, _at, data, _from, size) =>
      this.counts.uploads.push(size ?? data.byteLength),
    );
  }

  get liveBytes(): number {
    return [...this.live].reduce((sum, { size }) => sum + size, 0);
  }

  async measure(work: () => Promise<unknown>): Promise<Counts> {
    const counts = new Counts();
    this.counts = counts;
    await work();
    this.counts = new Counts();
    return counts;
  }

  private watchBuffer(buffer: GPUBuffer): void {
    this.live.add(buffer);
    this.counts.largestBuffer = Math.max(this.counts.largestBuffer, buffer.size);
    this.counts.mostLiveBytes = Math.max(this.counts.mostLiveBytes, this.liveBytes);
    listen(buffer, 'destroy', () => this.live.delete(buffer));
    listen(buffer, 'mapAsync', (mapping, _mode, _at, size) => {
      const [counts, start] = [this.counts, performance.now()];
      counts.reads.push(size ?? buffer.size);
      const stop = () => {
        counts.waitingMs += performance.now() - start;
      };
      mapping.then(stop, stop);
    });
  }

  private watchPass(pass: GPUComputePassEncoder): void {
    let groupBytes = 0;
    if (this.options.skipsKernels)
      Object.defineProperty(pass, 'dispatchWorkgroups', { value() {}, configurable: true });
    listen(pass, 'setBindGroup', (_, _index, group) => {
      groupBytes = (group && this.groupBytes.get(group)) ?? 0;
    });
    listen(pass, 'dispatchWorkgroups', (_, groups) => {
      const { counts } = this;
      counts.dispatches++;
      counts.boundBytes += groupBytes;
      counts.mostGroups = Math.max(counts.mostGroups, groups);
    });
  }
}
