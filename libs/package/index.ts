// What `import ... from 'contest'` gives. Whatever is added here must be kept for good.
export * from '#contract/client';

export { DocumentError, solve, SolveError, type SolveOptions, validate } from './engine.js';
