// The fit speaks of indices and options, and the readers of flags. This puts a message into its own user's words.
import { quote, RcbcError } from '../core/shared';
import type { Dataset } from './dataset';

export type Names = Pick<Dataset, 'rowNames' | 'columnNames'>;

/** How a program's user sets an option, perhaps to a value. `option` is the library's name for it. */
export type Dialect = (option: string, value?: string) => string;

const OPTIONS = 'normalize|missingMeans|tau|lambda|validation|method|weights|axes|backend';
/** The user's own text is in double quotes, and is matched only to be passed over. */
const MENTION = new RegExp(
  [
    String.raw`"(?:[^"\\]|\\.)*"`,
    String.raw`^Option (?<subject>\w+)`,
    String.raw`\b(?<option>${OPTIONS}):? '(?<choice>[\w-]+)'`,
    '(?<=set )(?<toggle>keepDepths): (?<state>true|false)',
    '`missing: \\["(?<code>[^"]+)"\\]`',
    String.raw`(?<=Raise |larger |only with |left out with )(?<bare>maxIterations|lambda|tolerance|top|dropRows|exclude)\b`,
    String.raw`(?<=Raise \w+ or )the (?<tolerance>tolerance)`,
    String.raw`--(?<flag>[a-z]+(?:-[a-z]+)*)(?:(?:=| (?=-?\d|(?:comma|point|zero|missing|mean|rows|columns|Inf|ROW)\b))(?<value>"(?:[^"\\]|\\.)*"|[\w,.+-]*\w))?`,
  ].join('|'),
  'g',
);

/** Flags that say yes to an option that has other values too. */
const YES: Partial<Record<string, string>> = { header: 'yes', long: 'yes' };

const camelCase = (flag: string): string => flag.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());

export function asFlag(option: string, value?: string): string {
  const name = option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  if (value === 'false') return `--no-${name}`;
  return value === undefined || value === 'true' ? `--${name}` : `--${name} ${value}`;
}

/** Flags are left as they are written, unless the dialect is another. */
export function inDialect(message: string, dialect: Dialect): string {
  return message.replace(MENTION, (...parts) => {
    const { subject, option, choice, toggle, state, bare, tolerance, code, flag, value } = parts.at(
      -1,
    ) as Record<string, string | undefined>;
    if (code) return dialect('missing', code);
    if (flag) return dialect === asFlag ? parts[0] : dialect(camelCase(flag), value ?? YES[flag]);
    const name = subject ?? option ?? toggle ?? bare ?? tolerance;
    return name ? dialect(name, choice ?? state) : parts[0];
  });
}

/** Flags whose option has another name or value. */
const SWITCHES: Partial<Record<string, string>> = {
  header: 'header: true',
  noHeader: 'header: false',
  long: 'long: true',
  noLong: 'long: false',
};
const LISTS = /^(exclude|include|keepColumns|keepRows|dropRows|longColumns)$/;
const STEPS = /^(transpose|log|top|min(Row|Column)Entries)$/;
const MARKS: Partial<Record<string, string>> = { comma: ',', point: '.' };

/** A flag's value as code. */
function asLiteral(option: string, value: string): string {
  const text: string = value.startsWith('"') ? JSON.parse(value) : value;
  const literal = (item: string) => (/^\d+$/.test(item) ? item : JSON.stringify(item));
  if (option === 'missing') return JSON.stringify([text]);
  if (LISTS.test(option)) return `[${text.split(',').map(literal).join(', ')}]`;
  if (option === 'decimal') return JSON.stringify(MARKS[text]);
  return text === value ? literal(text) : value;
}

/** A message for the library's caller. The steps of preparation may be options `within` another. */
export function inOptions(message: string, within = ''): string {
  return message.replace(MENTION, (...parts) => {
    const { flag, value } = parts.at(-1) as Record<string, string | undefined>;
    if (!flag) return parts[0];
    if (flag === 'original') return `the command's ${parts[0]}`;
    const option = camelCase(flag);
    const name = STEPS.test(option) ? within + option : option.replace('longColumns', 'long');
    const code = SWITCHES[option] ?? (value === undefined ? name : `${name}: ${asLiteral(option, value)}`);
    return `\`${code}\``;
  });
}

/** Throws an error again, for the library's caller. */
export function throwInOptions(error: unknown, within?: string): never {
  if (error instanceof RcbcError) error.message = inOptions(error.message, within);
  throw error;
}

export function withNames(message: string, names: Names): string {
  const nameOf = (axis: string, index: string) =>
    quote(names[axis === 'row' ? 'rowNames' : 'columnNames'][Number(index)]);
  return message
    .replace(
      /^(\d+ (row|column)s? [^("]*)\((?:index|indices) ([\d, …]+), counting from 0\)/,
      (_, opening, axis, list: string) =>
        `${opening}(${list.replace(/\d+/g, (index) => nameOf(axis, index))})`,
    )
    .replace(
      /at row (\d+), column (\d+) \(counting from 0\)/,
      (_, row, column) => `at row ${nameOf('row', row)}, column ${nameOf('column', column)}`,
    );
}

/** Runs `work`, and names the items in any error that it raises. */
export async function namingItems<Result>(
  names: Names,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof RcbcError) error.message = withNames(error.message, names);
    throw error;
  }
}
