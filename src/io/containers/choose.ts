// Which of a file's matrices to read.
import { quote, RcbcError } from '../../core/shared';
import type { ReadAccount } from '../account';
import { invalidFile } from '../limits';
import { some, someQuoted, withCommas } from '../phrases';

export interface Candidate {
  name: string;
  shape: number[];
  /** Its place in the file, by which it may be asked for too. */
  path?: string;
  /** Why it cannot be read, such as "holds complex numbers". More than two dimensions need no telling. */
  fault?: string | undefined;
}

const USUAL_NAME = /(^|[/.])(x|data|matrix|counts?|fea)$/i;
/** A matrix this many times the size of the next is the file's subject. */
const DWARFING = 10;

const cellsOf = ({ shape }: Candidate): number => shape.reduce((a, b) => a * b, 1);

const faultOf = ({ fault, shape }: Candidate): string | undefined =>
  fault ?? (shape.length > 2 ? `has ${shape.length} dimensions` : undefined);

const withShape = ({ name, shape }: Candidate): string =>
  quote(name) + (shape.length > 0 ? ` (${shape.map(withCommas).join(' × ')})` : '');

/** The largest first. A single row or column counts only where there is nothing else. */
function offered<Found extends Candidate>(found: Found[]): Found[] {
  const matrices = found.filter(({ shape }) => shape.filter((length) => length > 1).length > 1);
  return (matrices.length > 0 ? matrices : found).toSorted((a, b) => cellsOf(b) - cellsOf(a));
}

function evidentOf<Found extends Candidate>(matrices: Found[], usual?: string): Found | undefined {
  const named = matrices.filter(({ name }) => (usual ? name === usual : USUAL_NAME.test(name)));
  if (usual && named[0]) return named[0];
  if (matrices.length < 2 || cellsOf(matrices[0]) >= DWARFING * cellsOf(matrices[1])) return matrices[0];
  return named.length === 1 ? named[0] : undefined;
}

/** The one that is asked for, or else the evident one. `usual` names the one that a format takes unasked. */
export function chooseMatrix<Found extends Candidate>(
  found: Found[],
  wanted: string | undefined,
  account: ReadAccount,
  usual?: string,
): Found {
  const unreadable = found.filter(faultOf);
  const matrices = offered(found.filter((each) => !faultOf(each)));
  const list = some(matrices.map(withShape), 20);
  const asked = wanted?.replace(/^\//, '');
  const chosen =
    wanted === undefined
      ? (evidentOf(offered(found), usual) ??
        evidentOf(matrices, usual) ??
        (matrices[0] ? undefined : unreadable[0]))
      : (found.find(({ name }) => name === asked) ?? found.find(({ path }) => path === asked));
  if (chosen && faultOf(chosen))
    throw invalidFile(
      `${withShape(chosen)} ${faultOf(chosen)}, and cannot be read. Save it as a plain matrix of numbers.` +
        (list && ` The file also has ${list}, to be read as with --matrix=${quote(matrices[0].name)}.`),
    );
  if (matrices.length === 0) throw invalidFile('The file holds no matrix of numbers.');
  if (!chosen && wanted !== undefined)
    throw new RcbcError('invalid-option', `There is no matrix ${quote(wanted)}. The file has ${list}.`);
  if (!chosen)
    throw invalidFile(
      `The file has several matrices: ${list}. Choose one, as with --matrix=${quote(matrices[0].name)}.`,
    );
  const others = matrices.filter((each) => each !== chosen).map(({ name }) => name);
  if (others.length > 0)
    account.notes.push(
      `The matrix is ${quote(chosen.name)}. Others, which --matrix reads: ${someQuoted(others, 12)}.`,
    );
  if (unreadable.length > 0 && wanted === undefined) {
    const faults = some(unreadable.map((each) => `${withShape(each)} ${faultOf(each)}`));
    account.warnings.push(`The matrix is ${withShape(chosen)}. Not all of the file can be read: ${faults}.`);
  }
  return chosen;
}

/** Says which way up a matrix was taken. Every format that declares its samples is read with them as the columns. */
export function noteWayUp(account: ReadAccount, rows: string, columns: string, isTurned = false): void {
  account.samples = 'columns';
  account.notes.push(
    `Rows are ${rows} and columns are ${columns}, ${isTurned ? 'the other way up from' : 'as in'} the file.`,
  );
}

/** Turns what a library throws at a damaged file into an error of ours. */
export async function asDamage<Result>(kind: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof RcbcError) throw cause;
    const reason = String(Object(cause).message ?? cause)
      .trim()
      .split('\n')[0]
      .slice(0, 120);
    throw invalidFile(
      `The ${kind} file is damaged, cut short or of a kind that cannot be read (${reason}).`,
      cause,
    );
  }
}
