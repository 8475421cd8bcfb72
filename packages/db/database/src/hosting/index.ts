/**
 * For an access controller that keeps the keys of its database, adds methods to its handles and gives it an address that
 * nobody can work out, as `members` does. A database without one carries none of this.
 *
 * @module
 */

export { hosted } from './hosted.ts'
export { namesakes, type UniqueSettings, uniqueLocator } from './unique.ts'
