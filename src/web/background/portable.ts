// A message between the page and a worker is copied as plain data. A sparse matrix and its fit travel in their few numbers.
import {
  isObject,
  type Lists,
  type Matrix,
  plain,
  Stored,
  type Tiles,
  tiled,
  tilesOf,
} from '../../core/shared';
import { normalizedAsHeld, sourcesOf } from '../../io/ratings';

type Held =
  | { tiles: Tiles }
  | { sources: Parameters<typeof normalizedAsHeld> }
  | { shape: Omit<Matrix, 'data'>; lists: Lists; absent: number };
type Visit = <Part>(part: Part) => Part;

/** Copies only what holds something that is replaced. What was one object stays one. */
function replacing<Value>(whole: Value, replace: (part: object, visit: Visit) => object | undefined): Value {
  const seen = new Map<object, object>();
  const within = (part: object): object => {
    const isList = Array.isArray(part) && part.some(isObject);
    if (!isList && Object.getPrototypeOf(part) !== Object.prototype) return part;
    const changes = Object.entries(part).flatMap(([name, member]) => {
      const made = visit(member);
      return Object.is(made, member) ? [] : [[name, made]];
    });
    if (changes.length === 0) return part;
    return Object.assign(isList ? [...part] : { ...part }, Object.fromEntries(changes));
  };
  const visit = <Part>(part: Part): Part => {
    if (!isObject(part)) return part;
    if (!seen.has(part)) seen.set(part, replace(part, visit) ?? within(part));
    return seen.get(part) as Part;
  };
  return visit(whole);
}

export const toPortable = <Message>(message: Message): Message =>
  replacing(message, (part, visit): { heldMatrix: Held } | Matrix | undefined => {
    const [tiles, sources] = [tilesOf(part), sourcesOf.get(part)];
    if (tiles) return { heldMatrix: { tiles } };
    if (sources) return { heldMatrix: { sources: visit(sources) } };
    // A copy of any other lazy matrix would arrive empty.
    if (!(part instanceof Stored))
      return 'recipe' in part && 'data' in part ? plain(part as object as Matrix) : undefined;
    const { rows, columns, absent } = part;
    return { heldMatrix: { shape: { rows, columns }, lists: part.along('rows'), absent } };
  });

export const fromPortable = <Message>(message: Message): Message =>
  replacing(message, ({ heldMatrix: held }: { heldMatrix?: Held }, visit) => {
    if (!held) return undefined;
    if ('sources' in held) return normalizedAsHeld(...visit(held.sources));
    return 'tiles' in held ? tiled(held.tiles) : new Stored(held.shape, held.lists, held.absent);
  });
