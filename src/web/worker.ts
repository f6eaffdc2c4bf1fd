import { RcbcError } from '../core/shared';
import type { Reply, Request } from './background/messages';
import { fromPortable, toPortable } from './background/portable';
import { createTasks } from './background/tasks';

const reply = (message: Reply) => postMessage(toPortable(message));
const tasks = createTasks((progress) => reply({ progress }));

addEventListener('message', async ({ data: { id, task, inputs } }: MessageEvent<Request>) => {
  try {
    reply({ id, output: await Reflect.apply(tasks[task], tasks, fromPortable(inputs)) });
  } catch (error) {
    reply({ id, error: inPlainWords(error as Error) });
  }
});

function inPlainWords(error: Error): string {
  if (error instanceof RcbcError) return error.message;
  if (error instanceof RangeError)
    return `The browser ran out of memory (${error.message}). Keep fewer rows, or use the rcbc command.`;
  return `Something unexpected went wrong: ${error.message}`;
}
