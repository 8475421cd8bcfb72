// Nothing here loads a codec, so a program that only reads CIDs and paths starts quickly.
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
