import { kernels } from './workspace.js';

/**
 * base^exponent, with the same bits on every version of Node. JavaScript's own differs in the last place between
 * versions, except for squares and powers of two, and that would make a replay differ.
 */
export const pow = (base: number, exponent: number): number => kernels.pow(base, exponent);
