export { pagerank } from './graphology';
export type { GraphologyGraph, PagerankOptions } from './graphology';
export { lusolve } from './mathjs';
export { solve } from './ml-matrix';
