// Real polynomials, as their coefficients from the constant term up.

interface Complex {
  re: number;
  im: number;
}

const times = (a: Complex, b: Complex): Complex => ({ re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re });
const minus = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im });
const squaredModulus = (a: Complex): number => a.re * a.re + a.im * a.im;
const reciprocal = (a: Complex): Complex => ({ re: a.re / squaredModulus(a), im: -a.im / squaredModulus(a) });

/** Whether every root lies further than `radius` from zero: the Schur-Cohn test, which finds no roots. */
export function hasRootsBeyond(polynomial: Float64Array, radius: number): boolean {
  let reduced = polynomial.map((coefficient, power) => coefficient * radius ** power);
  for (let degree = reduced.length - 1; degree > 0; degree--) {
    const reflection = reduced[degree] / reduced[0];
    if (!(Math.abs(reflection) < 1)) return false;
    reduced = reduced.map((coefficient, power, all) =>
      power < degree ? coefficient - reflection * all[degree - power] : 0,
    );
  }
  return true;
}

/**
 * Moves each root inside the unit circle to its reciprocal, in a polynomial with constant term 1.
 * A moving average keeps its autocorrelations and becomes invertible.
 */
export function reflectRootsOutward(polynomial: Float64Array): Float64Array {
  if (hasRootsBeyond(polynomial, 1)) return polynomial;
  const product: Complex[] = Array.from(polynomial, (_, power) => ({ re: power === 0 ? 1 : 0, im: 0 }));
  for (const inverseRoot of inverseRoots(polynomial)) {
    const factor = squaredModulus(inverseRoot) > 1 ? reciprocal(inverseRoot) : inverseRoot;
    for (let power = product.length - 1; power > 0; power--) {
      product[power] = minus(product[power], times(factor, product[power - 1]));
    }
  }
  return Float64Array.from(product, ({ re }) => re);
}

const MAX_SWEEPS = 200;

/** The `r` of the factors `1 - r z`, by the Durand-Kerner iteration (Kerner 1966). */
function inverseRoots(polynomial: Float64Array): Complex[] {
  const degree = polynomial.length - 1;
  // The guesses must not be symmetric about the real axis, or they would stay so.
  const roots: Complex[] = Array.from({ length: degree }, (_, i) => {
    const angle = 0.4 + (2 * Math.PI * i) / degree;
    return { re: Math.cos(angle), im: Math.sin(angle) };
  });
  for (let sweep = 0, settled = false; sweep < MAX_SWEEPS && !settled; sweep++) {
    settled = true;
    for (let i = 0; i < degree; i++) {
      let value: Complex = { re: 1, im: 0 };
      let distances: Complex = { re: 1, im: 0 };
      for (let j = 0; j < degree; j++) {
        value = times(value, roots[i]);
        value.re += polynomial[j + 1];
        if (j !== i) distances = times(distances, minus(roots[i], roots[j]));
      }
      const correction = times(value, reciprocal(distances));
      roots[i] = minus(roots[i], correction);
      if (squaredModulus(correction) > 1e-26 * (1 + squaredModulus(roots[i]))) settled = false;
    }
  }
  return roots;
}
