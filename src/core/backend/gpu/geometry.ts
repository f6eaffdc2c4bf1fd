// The shape of a workgroup. The kernels are written for any of these, and get it as constants when compiled.

export type Geometry = ReturnType<typeof geometryOfTile>;

function geometryOfTile(tile: number) {
  const threads = (tile * tile) / 4;
  return {
    /** The side of the square of cells that a workgroup covers. */
    TILE: tile,
    /** The threads along one line of a tile. Each has a quad of four cells. */
    LANES: tile / 4,
    THREADS: threads,
    /** Enough workgroups to fill the device, and few enough that each can add up the sums of all. */
    MOST_GROUPS: 2 * threads,
  };
}

/** A line is one 128-byte read. */
export const HARDWARE = geometryOfTile(32);
/** For a device in compatibility mode, which may allow only 128 threads. */
const COMPATIBLE = geometryOfTile(16);
/** SwiftShader starts a coroutine for every four threads, and compiles slowly with much workgroup memory. */
const SOFTWARE = geometryOfTile(8);

export function chooseGeometry(limits: GPUSupportedLimits, software: boolean): Geometry {
  if (software) return SOFTWARE;
  const threads = Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX);
  return threads < HARDWARE.THREADS ? COMPATIBLE : HARDWARE;
}

/** The constants as WGSL, of type f32 or u32. */
export const declare = (constants: Record<string, number>, suffix: 'f' | 'u'): string =>
  Object.entries(constants)
    .map(([name, value]) => `const ${name}=${value}${suffix};`)
    .join('');
