export { testBlockstore } from './blockstore.ts'
export { testDatastore } from './datastore.ts'
export { type OpenRepository, testRepository, testSharedRepository } from './repository.ts'
export { type Report, runSuites, type Setup, type SetupContext, type TestFunction } from './suite.ts'
