// Paths and CIDs without the codecs, for programs that have to start quickly.
export {
  type ContentPath,
  formatContentPath,
  type ImmutablePath,
  immutablePath,
  type NamePath,
  type PathLike,
  parseContentPath,
} from './content-path.ts'
export { createPacer } from './pace.ts'
export { parseCid } from './parse-cid.ts'
