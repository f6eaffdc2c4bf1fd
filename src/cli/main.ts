// Only the commands' descriptions load here. Each imports its work when it runs, which keeps start-up short.
import { Command } from 'commander';
import { version } from '../../package.json';
import {
  addAssignCommand,
  addFitCommand,
  addInspectCommand,
  addPathCommand,
  addPlotCommand,
  addPredictCommand,
  addSimulateCommand,
} from './commands';
import { addDoctorCommand } from './doctor';
import { explain } from './failure';
import { addServeCommand } from './serve';

const program = new Command('rcbc')
  .description(
    'Robust convex biclustering: finds groups of rows and groups of columns in a matrix with outliers and gaps.',
  )
  .version(version)
  .addHelpText(
    'after',
    `
Examples:
  rcbc simulate --out example.csv
  rcbc fit example.csv
  rcbc fit --help`,
  );
addFitCommand(program);
addPathCommand(program);
addInspectCommand(program);
addPlotCommand(program);
addAssignCommand(program);
addPredictCommand(program);
addSimulateCommand(program);
addServeCommand(program);
addDoctorCommand(program);

// A reader that has seen enough, as `head` does, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) =>
  error.code === 'EPIPE' ? process.exit() : fail(error),
);

function fail(error: unknown): void {
  const message = explain(error);
  if (message === undefined) throw error;
  process.stderr.write(`error: ${message}\n`);
  process.exitCode = 1;
}

await program.parseAsync().catch(fail);
