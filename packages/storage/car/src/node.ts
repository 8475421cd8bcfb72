/**
 * Writes a CAR to a file, for roots that are known only at the end.
 *
 * @module
 */

export { type CarFile, createCarFile } from './node/file.ts'
