// In Node WebGPU comes from an optional package of native code. No driver helps until that loads.

const BINARY_NEEDS: Partial<Record<string, string>> = {
  linux:
    "glibc 2.34 and GCC 12's libstdc++ (GLIBCXX_3.4.30) or later, on x64 or arm64. Debian 12 and Ubuntu 22.04 have them. Alpine does not.",
  win32: "Microsoft's Visual C++ Redistributable, on x64 or arm64.",
  darwin: 'macOS 26 or later, for which it was built.',
};

/** What a user who has a GPU needs to do, given why none can be used. Nothing, unless the package is the reason. */
export function packageNeeds(unavailable: string | null, platform: string): string[] {
  if (!unavailable?.includes('"webgpu" did not load')) return [];
  if (unavailable.includes('is not installed'))
    return [
      'To use a GPU, install rcbc again with its optional package webgpu: npm install --include=optional',
    ];
  return [
    `To use a GPU, the package webgpu needs ${BINARY_NEEDS[platform] ?? 'Linux, Windows or macOS.'}`,
    "rcbc serve needs no package: it uses the browser's WebGPU.",
  ];
}
