import { newDevice } from '../backend/devices';

const { device } = await newDevice();

/** The options that select each backend, at the tightest tolerance that its precision reaches. */
export const ON = {
  cpu: { backend: 'cpu', tolerance: 1e-9 },
  gpu: { backend: 'gpu', device, tolerance: 1e-5 },
};
