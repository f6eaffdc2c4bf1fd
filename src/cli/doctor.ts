import type { Command } from 'commander';

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description("name this computer's GPU, check it against the CPU, and time both")
    .option('--json', 'print the findings as JSON')
    .addHelpText('after', '\nExamples:\n  rcbc doctor\n  rcbc doctor --json')
    .action(async ({ json }: { json?: boolean }) => (await import('./doctor/run')).runDoctor(Boolean(json)));
}
