export { wholeBlock } from './dag.ts'
export { linksIn } from './values.ts'
export { traverse, type Visited } from './walk.ts'
