/**
 * The Lamport clock of a log entry, and the order that it gives: by time, then by clock id, then by hash.
 *
 * @example
 * ```js
 * import { compareClocks, nextTime } from '@hashloom/clock'
 *
 * console.log(nextTime([3, 7])) // => 8
 * console.log(compareClocks({ id: 'b', time: 1 }, { id: 'a', time: 2 }) < 0) // => true
 * ```
 *
 * @module
 */

export { compareClocks, compareEntries, nextTime, type Ordered } from './clock.ts'
