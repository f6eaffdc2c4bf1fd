import { describeAdapter, findAdapter } from './backend/gpu/adapter';

/**
 * The adapter that `backend: 'gpu'` would take, or null if there is none. One that is `software` imitates a GPU on the
 * CPU, and `backend: 'auto'` leaves it alone.
 *
 * @example
 * const gpu = await findGpu();
 * console.log(gpu && !gpu.software ? gpu.name : 'no hardware GPU');
 */
export const findGpu = (): Promise<{ name: string; software: boolean } | null> =>
  findAdapter().then(
    ({ info }) => describeAdapter(info),
    () => null,
  );
