// The browser's side of node.ts.

/** A message, because a background tab slows timers to one a second. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Threads need shared memory, which needs cross-origin isolation. */
export const threadCount = (): number => (globalThis.crossOriginIsolated ? navigator.hardwareConcurrency : 1);

export function startThread(source: string, message: unknown): () => void {
  const code = new Blob([`onmessage = ({ data }) => { (${source})(data); close(); }`], {
    type: 'text/javascript',
  });
  const url = URL.createObjectURL(code);
  let worker: Worker | undefined;
  try {
    worker = new Worker(url);
    worker.onerror = (event) => event.preventDefault();
    worker.postMessage(message);
  } catch {
    // A page's policy may forbid the thread. It then claims no task, so the others do its share.
  }
  return () => {
    worker?.terminate();
    URL.revokeObjectURL(url);
  };
}

export const mayTakeGpu = async (): Promise<boolean> => Boolean(globalThis.navigator?.gpu);

export async function requestAdapter(options: GPURequestAdapterOptions): Promise<GPUAdapter | null> {
  const gpu = globalThis.navigator?.gpu;
  if (!gpu) throw new Error('this browser has no navigator.gpu, which also needs HTTPS or localhost');
  return gpu.requestAdapter(options);
}

/** A page need not exit, so it keeps its device and the compiled kernels. */
export const IDLE_DEVICE_MS: number | null = null;

/** Firefox looks for finished work only every 100 ms, and whenever more is submitted. */
export function hurry<Result>(device: GPUDevice, work: Promise<Result>): Promise<Result> {
  const timer = setInterval(() => device.queue.submit([]), 1);
  return work.finally(() => clearInterval(timer));
}
