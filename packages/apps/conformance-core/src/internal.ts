// What the database suites of `@hashloom/conformance` are written with.
export { collect, eventually, isSame, ok, rejects, same } from './assert.ts'
export { randomBytes, randomInts } from './samples.ts'
export { type Checks, register } from './suite.ts'
