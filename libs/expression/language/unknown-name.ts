import { ExpressionError } from '../expression-error.js';
import { builtins } from '../functions/index.js';
import { nearestName } from './nearest-name.js';

const LONGEST_SHOWN = 60;

/** Names that MATLAB or NumPy know, and what to do without them. */
const absent: readonly (readonly [names: string, advice: string])[] = [
  ['i j complex real imag conj angle', 'Complex numbers are not supported.'],
  ['NaN nan', 'NaN is not a value that a model may hold.'],
  ['rand randn randi', 'A model must be the same on every run: paste the numbers instead.'],
  [
    'ss tf zpk c2d ssdata',
    'Give the matrices A, B and C themselves; a continuous plant is discretised for you.',
  ],
  ['if else for while switch function', 'An expression has no statements.'],
  ['ln', 'The natural logarithm is log.'],
  ['arcsin arccos arctan arctan2', 'The inverse functions are asin, acos, atan and atan2.'],
  ['pow', 'Write a power as x^2, or x.^2 entry by entry.'],
  ['array', 'A NumPy array may hold only plain numbers. Write any other matrix as [0 1; -k -c].'],
];

export function unknownName(name: string, known: Iterable<string>): ExpressionError {
  const advice = absent.find(([names]) => names.split(' ').includes(name))?.[1];
  const nearest = nearestName(name, known) ?? (advice ? undefined : nearestName(name, builtins.keys()));
  const shown = [...name].slice(0, LONGEST_SHOWN).join('');
  const sentences = [`Unknown name "${shown}".`, nearest && `Did you mean "${nearest}"?`, advice];
  return new ExpressionError('unknown-name', sentences.filter(Boolean).join(' '));
}
