export { describeKeeper } from './keepers.ts'
export { pinningEndpoint } from './remote.ts'
