export { wholeBlock } from './dag.ts'
export { traverse, type Visited } from './walk.ts'
