export type { Doubles, Ints } from '../../assembly/portable/types';
