// Which of a file's matrices to read.
import { quote, RcbcError } from '../../core/shared';
import type { ReadAccount } from '../account';
import { invalidFile } from '../limits';
import { some, someQuoted, withCommas } from '../phrases';

export interface Candidate {
  name: string;
  shape: number[];
}

const USUAL_NAME = /(^|[/.])(x|data|matrix|counts?|fea)$/i;
/** A matrix this many times the size of the next is the file's subject. */
const DWARFING = 10;

const cellsOf = ({ shape }: Candidate): number => shape[0] * shape[1];

/** The one that is asked for, or else the evident one. `usual` names the one that a format takes unasked. */
export function chooseMatrix<Found extends Candidate>(
  found: Found[],
  wanted: string | undefined,
  account: ReadAccount,
  usual?: string,
): Found {
  const matrices = found.filter(({ shape }) => Math.min(...shape) > 1);
  const offered = (matrices.length > 0 ? matrices : found).toSorted((a, b) => cellsOf(b) - cellsOf(a));
  const list = some(
    offered.map(({ name, shape }) => `${quote(name)} (${shape.map(withCommas).join(' × ')})`),
    20,
  );
  if (offered.length === 0) throw invalidFile('The file holds no matrix of numbers.');
  const named = offered.filter(({ name }) => (usual ? name === usual : USUAL_NAME.test(name)));
  const isDwarfing = offered.length === 1 || cellsOf(offered[0]) >= DWARFING * cellsOf(offered[1]);
  const evident =
    usual && named[0] ? named[0] : isDwarfing ? offered[0] : named.length === 1 ? named[0] : undefined;
  const chosen =
    wanted === undefined
      ? evident
      : found.find(({ name }) =>
          [name, `/${name}`, `layers/${name}`].includes(wanted.replace(/^\/layers/, 'layers')),
        );
  if (!chosen && wanted !== undefined)
    throw new RcbcError('invalid-option', `There is no matrix ${quote(wanted)}. The file has ${list}.`);
  if (!chosen)
    throw invalidFile(
      `The file has several matrices: ${list}. Choose one, as with --matrix=${quote(offered[0].name)}.`,
    );
  const others = offered.filter((each) => each !== chosen).map(({ name }) => name);
  if (others.length > 0)
    account.notes.push(
      `The matrix is ${quote(chosen.name)}. Others, which --matrix reads: ${someQuoted(others, 12)}.`,
    );
  return chosen;
}

/** Says which way up a matrix was taken. */
export function noteWayUp(account: ReadAccount, rows: string, columns: string, isTurned = false): void {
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
