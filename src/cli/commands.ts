import type { Command } from 'commander';
import { batchFlags, cutFlags, edgeFlags, fitFlags, layerFlags, pathFlags } from './flags/fit';
import { addFlags, choices, flag, numeric } from './flags/flag';
import { annotationFlags, prepareFlags, readFlags } from './flags/input';
import { figureFlags, fileFlags, printFlags } from './flags/output';
import { reportingFlags } from './flags/reporting';
import { simulateFlags } from './flags/simulate';

const matrixFile =
  'a table, workbook, h5ad, 10x, loom, Parquet, npz, mat or other matrix file; - for standard input';

const examples = (...lines: string[]) => `\nExamples:\n${lines.map((line) => `  rcbc ${line}`).join('\n')}`;

function addInputFlags(command: Command): void {
  addFlags(command, 'Preparation, in this order', prepareFlags);
  addFlags(command, 'Annotations', annotationFlags);
  addFlags(command, 'Reading (detected unless given)', readFlags);
}

export function addFitCommand(program: Command): void {
  const command = program
    .command('fit')
    .description('cluster a matrix, and write a heatmap, a report and tables')
    .argument('[file]', matrixFile)
    .addHelpText(
      'after',
      examples(
        'fit expression.csv',
        'fit counts.tsv.gz --annotations samples.csv',
        'fit counts.tsv.gz --log --top 1000 --scale rows',
        'fit expression.csv --column-clusters 4 --out four',
        'fit expression.csv --annotations samples.csv --keep-columns lineage=B --top 1000',
        'fit expression.csv --annotations samples.csv --layers',
        'fit expression.csv --preset paper',
      ),
    )
    .action(async (file, values) => (await import('./run/fit')).runFit(file, values));
  addFlags(command, 'Output', {
    out: flag('-o, --out <folder>', 'default: NAME-rcbc in this folder, for the input NAME.csv'),
    ...fileFlags,
    ...printFlags,
  });
  addFlags(command, 'Reporting', reportingFlags);
  addFlags(command, 'Fit', { ...fitFlags, ...batchFlags, ...edgeFlags, ...layerFlags });
  addInputFlags(command);
  addFlags(command, 'Figure', figureFlags);
}

export function addPathCommand(program: Command): void {
  const command = program
    .command('path')
    .description('solve at many λ, and write the fused groups at each as tidy tables')
    .argument('[file]', matrixFile)
    .addHelpText(
      'after',
      examples('path expression.csv', 'path expression.csv --lambdas 0.1,1,10 --matrices'),
    )
    .action(async (file, values) => (await import('./run/path')).runPath(file, values));
  addFlags(command, 'Output', {
    out: flag('-o, --out <folder>', 'default: NAME-rcbc in this folder, for the input NAME.csv'),
    matrices: flag('--matrices', 'also write the solution at each λ, one line to an entry'),
    force: fileFlags.force,
    rawNames: fileFlags.rawNames,
    ...printFlags,
  });
  addFlags(command, 'Path', { ...pathFlags, ...batchFlags, ...edgeFlags });
  addInputFlags(command);
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('say how a file is read, without fitting')
    .argument('[file]', matrixFile)
    .addHelpText('after', examples('inspect expression.csv', 'inspect book.xlsx --sheet Counts --json'))
    .action(async (file, values) => (await import('./run/inspect')).runInspect(file, values));
  addFlags(command, 'Output', printFlags);
  addInputFlags(command);
}

export function addPlotCommand(program: Command): void {
  const command = program
    .command('plot')
    .description('redraw a saved result, or cut it into other clusters, without fitting again')
    .argument('<result>', 'a result.json, or the folder that holds it')
    .addHelpText(
      'after',
      examples(
        'plot expression-rcbc --title "Lung tumours" --color-range -3,3',
        'plot expression-rcbc --width 85mm --panels data --label-rows TP53,MYC --no-subtitle',
        'plot expression-rcbc --row-clusters 6 --out six',
      ),
    )
    .action(async (path, values) => (await import('./run/plot')).runPlot(path, values));
  addFlags(command, 'Output', {
    out: flag('-o, --out <folder>', "default: the result's folder, or a new one inside it for a cut"),
    ...fileFlags,
    ...printFlags,
  });
  addFlags(command, 'Reporting', reportingFlags);
  addFlags(command, 'Cut', cutFlags);
  addFlags(command, 'Annotations', annotationFlags);
  addFlags(command, 'Figure', figureFlags);
}

export function addAssignCommand(program: Command): void {
  const command = program
    .command('assign')
    .description("place new samples, or new rows, in a saved result's clusters")
    .argument('<result>', 'a result.json, or the folder that holds it')
    .argument('<file>', 'the new items, in the units of the file that was fitted; - for standard input')
    .addHelpText('after', examples('assign expression-rcbc new-samples.csv --out placed.csv'))
    .action(async (path, file, values) => (await import('./run/assign')).runAssign(path, file, values));
  addFlags(command, 'Output', {
    out: flag('-o, --out <file>', 'default: standard output'),
    force: fileFlags.force,
    rawNames: fileFlags.rawNames,
    ...printFlags,
  });
  addFlags(command, 'Matching', {
    axis: flag('--axis <axis>', 'what the new items are in the fit; default: what the names show', [
      'rows',
      'columns',
    ]),
    batch: flag(
      '--batch <annotation>',
      "the new samples' batches; default: the annotation that the fit used",
    ),
    original: flag(
      '--original <file>',
      'the file that was fitted, if the result lacks the numbers of its --scale',
    ),
  });
  addFlags(command, 'Annotations', annotationFlags);
  addFlags(command, 'Reading (detected unless given)', readFlags);
}

export function addPredictCommand(program: Command): void {
  const command = program
    .command('predict')
    .description("predict entries from a saved result, or list each row's best unseen columns")
    .argument('<result>', 'a result.json, or the folder that holds it')
    .argument('[pairs]', 'a table that names a row and a column on each line; - for standard input')
    .addHelpText(
      'after',
      examples(
        'predict ratings-rcbc pairs.csv --out predicted.csv',
        'predict ratings-rcbc --best 10 --rows ann,bob',
        'predict ratings-rcbc --best 10 --new newcomers.csv',
      ),
    )
    .action(async (path, file, values) => (await import('./run/predict')).runPredict(path, file, values));
  addFlags(command, 'Output', {
    out: flag('-o, --out <file>', 'default: standard output'),
    force: fileFlags.force,
    rawNames: fileFlags.rawNames,
    ...printFlags,
  });
  addFlags(command, 'Predicting', {
    best: flag('--best <count>', 'in place of pairs: list this many unseen columns for each row', numeric),
    rows: flag(
      '--rows <names>',
      'with --best: names with commas between, or @FILE; default: the new rows, or all',
      choices,
    ),
    new: flag('--new <file>', 'the entries of new rows, which are placed first'),
  });
  addFlags(command, 'Reading of --new, and --encoding for the pairs too (detected unless given)', readFlags);
}

export function addSimulateCommand(program: Command): void {
  const command = program
    .command('simulate')
    .description('write a noisy checkerboard with known clusters, as CSV')
    .addHelpText(
      'after',
      examples(
        'simulate --out example.csv --truth truth.csv',
        'simulate --rows 2000 --row-clusters 6,3,1 --noise t | rcbc fit -',
      ),
    )
    .action(async (values) => (await import('./run/simulate')).runSimulate(values));
  addFlags(command, 'Output', {
    out: flag('-o, --out <file>', 'default: standard output'),
    truth: flag('--truth <file>', 'also write the true cluster of each row and column'),
    force: fileFlags.force,
    ...printFlags,
  });
  addFlags(command, 'Matrix', simulateFlags);
}
