// On Linux WebGPU reaches a GPU through Vulkan, which containers and WSL2 lack unless they are given it.
import { existsSync } from 'node:fs';
import { release } from 'node:os';

export interface Host {
  platform: string;
  isWsl: boolean;
  isContainer: boolean;
}

const CONTAINER_FILES = ['/.dockerenv', '/run/.containerenv', '/.singularity.d'];
const CONTAINER_VARIABLES = ['container', 'KUBERNETES_SERVICE_HOST'];

export const thisHost = (): Host => ({
  platform: process.platform,
  isWsl: /microsoft/i.test(release()),
  isContainer: CONTAINER_FILES.some(existsSync) || CONTAINER_VARIABLES.some((name) => name in process.env),
});

/** What a user who has a GPU needs to do, where no hardware adapter was found. */
export function vulkanNeeds({ platform, isWsl, isContainer }: Host): string[] {
  if (platform !== 'linux') return [];
  const needs = [
    "To use a GPU on Linux, install Vulkan's loader (libvulkan1) and a driver: NVIDIA's own, or mesa-vulkan-drivers for AMD and Intel. CUDA alone is not enough. vulkaninfo --summary must list the GPU.",
  ];
  if (isWsl)
    needs.push(
      "WSL2 offers the GPU through Direct3D only. Vulkan needs Mesa's experimental Dozen driver (dzn) there, which not every distribution has. It is simpler to run rcbc under Node for Windows.",
    );
  if (isContainer)
    needs.push(
      'A container needs the GPU passed in too. For NVIDIA: docker run --gpus all -e NVIDIA_DRIVER_CAPABILITIES=graphics,utility, with libegl1 and libxext6 in the image. For AMD and Intel: docker run --device /dev/dri.',
    );
  return needs;
}
