/**
 * The words by which a log is searched. The same as `@hashloom/words`.
 *
 * @module
 */

export { words } from '@hashloom/words'
