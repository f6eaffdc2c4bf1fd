// This file is valid TypeScript and AssemblyScript.

/** What makes amounts even. Both backends' kernels and the host's go by these numbers. */
export enum Curve {
  none,
  root,
  log,
}
