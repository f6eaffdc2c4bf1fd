// A fit that asks for its passes over the entries is one text for a backend, whose answers take time, and for the synchronous
// functions, which the host answers.

export function answerAtOnce<Question, Answer, Result>(
  asking: Generator<Question, Result, Answer>,
  answer: (question: Question) => Answer,
): Result {
  let next = asking.next();
  while (!next.done) next = asking.next(answer(next.value));
  return next.value;
}

export async function answerInTurn<Question, Answer, Result>(
  asking: Generator<Question, Result, Answer>,
  answer: (question: Question) => Promise<Answer>,
): Promise<Result> {
  let next = asking.next();
  while (!next.done) next = asking.next(await answer(next.value));
  return next.value;
}
