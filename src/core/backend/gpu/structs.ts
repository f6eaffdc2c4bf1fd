// Packs and unpacks the shaders' structs, by the layouts that the build read from them.
import { structs } from '../../../generated/shaders';

export type StructName = keyof typeof structs;
type Fields<Name extends StructName> = (typeof structs)[Name]['fields'];
export type Values<Name extends StructName> = {
  -readonly [Key in keyof Fields<Name>]: Fields<Name>[Key] extends { type: 'u32' | 'f32' }
    ? number
    : number[];
};

interface Field {
  word: number;
  type: string;
}

const fieldsOf = (name: StructName): Record<string, Field> => structs[name].fields;

const viewFor = ({ type }: Field, bytes: ArrayBuffer): Float32Array | Uint32Array =>
  type.includes('f') ? new Float32Array(bytes) : new Uint32Array(bytes);

export const structBytes = (name: StructName): number => structs[name].bytes;

export function packStruct<Name extends StructName>(name: Name, values: Values<Name>): ArrayBuffer {
  const bytes = new ArrayBuffer(structBytes(name));
  for (const [key, value] of Object.entries<number | number[]>(values)) {
    const field = fieldsOf(name)[key];
    viewFor(field, bytes).set([value].flat(), field.word);
  }
  return bytes;
}

/** For a struct of scalars. */
export function unpackStruct<Name extends StructName>(name: Name, bytes: ArrayBuffer): Values<Name> {
  const entries = Object.entries(fieldsOf(name)).map(([key, field]) => [
    key,
    viewFor(field, bytes)[field.word],
  ]);
  return Object.fromEntries(entries);
}

/** One field of each struct in an array. */
export function unpackColumn<Name extends StructName>(
  name: Name,
  bytes: ArrayBuffer,
  key: keyof Fields<Name> & string,
): Float64Array {
  const [field, stride] = [fieldsOf(name)[key], structBytes(name) / 4];
  const view = viewFor(field, bytes);
  const column = new Float64Array(view.length / stride);
  for (let at = 0; at < column.length; at++) column[at] = view[at * stride + field.word];
  return column;
}

/** An array of `length` structs of scalars, from an array for each field. Other fields are zero. */
export function packTable<Name extends StructName>(
  name: Name,
  length: number,
  columns: { [Key in keyof Fields<Name>]?: ArrayLike<number> },
): ArrayBuffer {
  const stride = structBytes(name) / 4;
  const bytes = new ArrayBuffer(length * structBytes(name));
  for (const [key, column = []] of Object.entries<ArrayLike<number> | undefined>(columns)) {
    const field = fieldsOf(name)[key];
    const view = viewFor(field, bytes);
    for (let at = 0; at < length; at++) view[at * stride + field.word] = column[at];
  }
  return bytes;
}
