// What the two programs may ask of the machine. None of it is public.
export { threadCount } from '#platform';
export { openGpuBackend } from './backend/gpu';
export { type AdapterFacts, describeAdapter, findAdapter } from './backend/gpu/adapter';
