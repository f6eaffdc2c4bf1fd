// The device of fits that bring none. They share one, so that its kernels are compiled once.
import { IDLE_DEVICE_MS } from '#platform';
import { describeAdapter, findAdapter, unavailable } from './adapter';
import { reasonOf } from './faults';

interface Lease {
  device: GPUDevice;
  release(): void;
}

interface Shared {
  adapter: Promise<GPUAdapter>;
  device?: Promise<GPUDevice>;
  users: number;
  timer?: ReturnType<typeof setTimeout>;
}

let current: Shared | undefined;

function retire(shared: Shared): void {
  if (current === shared) current = undefined;
}

async function requestDevice(adapter: GPUAdapter, shared: Shared): Promise<GPUDevice> {
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  try {
    const requiredLimits = { maxBufferSize, maxStorageBufferBindingSize };
    const device = await adapter.requestDevice({ label: 'rcbc', requiredLimits });
    device.lost.then(() => retire(shared));
    return device;
  } catch (cause) {
    retire(shared);
    throw unavailable(`${describeAdapter(adapter.info).name} gave no device (${reasonOf(cause)})`, cause);
  }
}

function leave(shared: Shared): void {
  if (--shared.users > 0) return;
  const close = () => {
    retire(shared);
    shared.device?.then(
      (device) => device.destroy(),
      () => {},
    );
  };
  if (!shared.device || current !== shared) close();
  else if (IDLE_DEVICE_MS !== null) shared.timer = setTimeout(close, IDLE_DEVICE_MS);
}

export async function leaseDevice(hardwareOnly: boolean): Promise<Lease> {
  current ??= { adapter: findAdapter(), users: 0 };
  const shared = current;
  shared.users++;
  clearTimeout(shared.timer);
  try {
    const adapter = await shared.adapter;
    const { name, software } = describeAdapter(adapter.info);
    if (hardwareOnly && software) throw unavailable(`the only adapter is a software one (${name})`);
    shared.device ??= requestDevice(adapter, shared);
    return { device: await shared.device, release: () => leave(shared) };
  } catch (error) {
    leave(shared);
    throw error;
  }
}
