// Arithmetic on numbers as they are written, so that 19.99 - 5 is 14.99.

interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

/** A number holds this many digits faithfully. One with more was already rounded, as a third is. */
const EXACT_DIGITS = 15;

function decimalOf(value: number): Decimal | undefined {
  if (!Number.isFinite(value)) return undefined;
  const [mantissa = "", power] = value.toExponential().split("e");
  const digits = mantissa.replace(".", "");
  const count = digits.length - (value < 0 ? 1 : 0);
  return count > EXACT_DIGITS ? undefined : { digits: BigInt(digits), exponent: Number(power) - count + 1 };
}

const numberOf = (digits: bigint, exponent: number): number => Number(`${digits}e${exponent}`);

type Operation = (a: number, b: number) => number;

/** `exact` gets both numbers as multiples of one power of ten, and leaves to `binary` what it can't answer. */
function operation(
  binary: Operation,
  exact: (a: bigint, b: bigint, exponent: number) => number | undefined,
): Operation {
  return (a, b) => {
    if (Number.isInteger(a) && Number.isInteger(b)) return binary(a, b);
    const [x, y] = [decimalOf(a), decimalOf(b)];
    if (!x || !y) return binary(a, b);
    const least = Math.min(x.exponent, y.exponent);
    const scaled = ({ digits, exponent }: Decimal): bigint => digits * 10n ** BigInt(exponent - least);
    return exact(scaled(x), scaled(y), least) ?? binary(a, b);
  };
}

export const plus: Operation = operation(
  (a, b) => a + b,
  (a, b, exponent) => numberOf(a + b, exponent),
);

export const minus: Operation = (a, b) => plus(a, -b);

export const times: Operation = operation(
  (a, b) => a * b,
  (a, b, exponent) => numberOf(a * b, 2 * exponent),
);

/** The result has the sign of the divisor. */
export const modulo: Operation = operation(
  (a, b) => ((a % b) + b) % b,
  (a, b, exponent) => (b === 0n ? undefined : numberOf(((a % b) + b) % b, exponent)),
);

export const dividedBy: Operation = operation(
  (a, b) => a / b,
  (a, b) => {
    if (b === 0n) return undefined;
    // A quotient that ends needs no more places than the divisor has bits.
    const places = b.toString(2).length;
    const scaled = a * 10n ** BigInt(places);
    return scaled % b === 0n ? numberOf(scaled / b, -places) : undefined;
  },
);
