import { getSystemErrorMap } from 'node:util';
import { RcbcError } from '../core/shared';
import { asFlag, inDialect } from '../io/wording';

const aboutAnOption = /^Option (\w+)/;

export const inFlags = (message: string): string => inDialect(message, asFlag);

/** One line for an error that the user can act on, or `undefined` for a fault in rcbc itself. */
export function explain(error: unknown): string | undefined {
  if (error instanceof RcbcError) return inFlags(error.message);
  const { errno, path, syscall } = Object(error) as NodeJS.ErrnoException;
  const description = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  return description && `${path ?? `Cannot ${syscall}`}: ${description}.`;
}

/** Names the file in any error that `work` raises about its content. */
export async function about<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof RcbcError) || aboutAnOption.test(error.message)) throw error;
    throw new RcbcError(error.code, `${path === '-' ? 'standard input' : path}: ${error.message}`, {
      cause: error,
    });
  }
}
