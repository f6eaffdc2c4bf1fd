// The libraries that read containers are large, so each is loaded when its first file comes. In the built package they
// are files of their own: scripts/late-parts.ts replaces this module.
export const loadHdf5 = (_copy: number) => import('./libraries/hdf5');
export const loadFrames = () => import('./libraries/frames');
