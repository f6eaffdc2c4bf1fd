// Runs a command with a software WebGPU adapter. The driver's paths must be set before Node starts.
import { spawnSync } from 'node:child_process';
import { softwareGpuEnvironment } from './software-gpu';

const [command, ...args] = process.argv.slice(2);
const { status, error } = spawnSync(command, args, {
  stdio: 'inherit',
  env: softwareGpuEnvironment(),
  shell: process.platform === 'win32',
});
if (error) throw error;
process.exit(status ?? 1);
