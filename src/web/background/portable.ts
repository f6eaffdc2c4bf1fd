// A message between the page and a worker is copied as plain data. A sparse matrix and its fit travel in their few numbers.
import { isObject, type Lists, type Matrix, Stored, type Tiles, tiled, tilesOf } from '../../core/shared';

type Held = { tiles: Tiles } | { shape: Omit<Matrix, 'data'>; lists: Lists; absent: number };

/** Copies only what holds something that is replaced. What was one object stays one. */
function replacing<Value>(whole: Value, replace: (part: object) => object | undefined): Value {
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
  const visit = (part: unknown): unknown => {
    if (!isObject(part)) return part;
    if (!seen.has(part)) seen.set(part, replace(part) ?? within(part));
    return seen.get(part);
  };
  return visit(whole) as Value;
}

export const toPortable = <Message>(message: Message): Message =>
  replacing(message, (part): { heldMatrix: Held } | undefined => {
    const tiles = tilesOf(part);
    if (!(part instanceof Stored)) return tiles && { heldMatrix: { tiles } };
    const { rows, columns, absent } = part;
    return { heldMatrix: { shape: { rows, columns }, lists: part.along('rows'), absent } };
  });

export const fromPortable = <Message>(message: Message): Message =>
  replacing(message, ({ heldMatrix: held }: { heldMatrix?: Held }) => {
    if (!held) return undefined;
    return 'tiles' in held ? tiled(held.tiles) : new Stored(held.shape, held.lists, held.absent);
  });
