/**
 * CIDs and content paths, to and from text. Nothing here loads a codec, so a program that needs no more starts
 * quickly.
 *
 * @module
 */

export {
  type ContentPath,
  formatContentPath,
  type ImmutablePath,
  immutablePath,
  type NameOptions,
  type NamePath,
  type PathLike,
  parseContentPath,
} from './content-path.ts'
export { parseCid } from './parse-cid.ts'
