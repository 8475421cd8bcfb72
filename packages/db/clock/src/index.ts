export { compareClocks, compareEntries, nextTime, type Ordered } from './clock.ts'
