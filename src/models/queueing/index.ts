export type {
  Network,
  NetworkMethod,
  NetworkOptions,
  NetworkResult,
  Service,
  Station,
} from './network';
export { solveNetwork } from './solve';
