/**
 * Asks the JavaScript runtime what it offers, and fills its gaps. What only Node has is in `@hashloom/runtime/node`.
 *
 * @example
 * ```js
 * import { existsSync } from 'node:fs'
 * import { hasSpareCore } from '@hashloom/runtime'
 * import { makeDirectories } from '@hashloom/runtime/node'
 *
 * console.log(typeof hasSpareCore()) // => boolean
 * makeDirectories('a/b')
 * console.log(existsSync('a/b')) // => true
 * ```
 *
 * @module
 */
export { hasSpareCore } from './cores.ts'
