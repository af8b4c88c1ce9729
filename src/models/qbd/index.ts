export type { PopulationModel, TransitionClass } from './population/model';
export { populationExpectations, solvePopulation } from './population/solve';
export type { PopulationOptions, PopulationResult } from './population/solve';
export type { Expectations, Qbd, QbdOptions, QbdResult } from './process';
export { qbdExpectations, solveQbd } from './solve';
