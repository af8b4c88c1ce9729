export type { Reward } from '../chain/details';
export type { FileData } from './open';
export { readChain } from './read-chain';
export type { ReadOptions, ReadResult } from './read-chain';
export { writeChain } from './write-chain';
export type { OutputFormat } from './write-chain';
