// Times as pandas prints them: a whole column to the precision that its finest value needs.

export const NANOSECONDS = { s: 1_000_000_000n, ms: 1_000_000n, us: 1000n, ns: 1n, day: 86_400_000_000_000n };

export interface Clock {
  /** The nanoseconds in one unit of the values. */
  unit: bigint;
  /** Whether they count from midnight, and not from 1970. */
  isTimeOfDay?: boolean;
  /** Such as `Europe/Berlin` or `+01:00`. */
  zone?: string | null | undefined;
}

/** What gives a zone's offset at a time, as `+01:00`. */
function offsetsIn(zone: string): (milliseconds: number) => string {
  if (/^[-+]\d\d:\d\d$/.test(zone)) return () => zone;
  try {
    const format = new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
    return (milliseconds) => /[-+]\d\d:\d\d/.exec(format.format(milliseconds))?.[0] ?? '+00:00';
  } catch {
    // The same instants, in UTC.
    return () => '+00:00';
  }
}

export function showTimes(values: ArrayLike<unknown>, { unit, isTimeOfDay, zone }: Clock): string[] {
  const times = Array.from(values, (value) => (value == null ? null : BigInt(value as number) * unit));
  const areWhole = (step: bigint) => times.every((time) => (time ?? 0n) % step === 0n);
  const digits = [0, 3, 6].find((count) => areWhole(10n ** BigInt(9 - count))) ?? 9;
  const areDays = !isTimeOfDay && !zone && areWhole(NANOSECONDS.day);
  const offsetAt = zone ? offsetsIn(zone) : () => '';
  return times.map((time) => {
    if (time === null) return '';
    const fraction = ((time % NANOSECONDS.s) + NANOSECONDS.s) % NANOSECONDS.s;
    const date = new Date(Number((time - fraction) / NANOSECONDS.ms));
    if (Number.isNaN(date.getTime())) return `${time} ns`;
    const offset = offsetAt(date.getTime());
    const shift = offset && Date.parse(`1970-01-01T00:00${offset}`);
    const [day, clock] = new Date(date.getTime() - Number(shift)).toISOString().split(/[T.]/);
    const decimals = digits > 0 ? `.${String(fraction).padStart(9, '0').slice(0, digits)}` : '';
    return areDays ? day : `${isTimeOfDay ? '' : `${day} `}${clock}${decimals}${offset}`;
  });
}
