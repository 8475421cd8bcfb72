// Nothing here loads a codec, so that programs start quickly.
export { ByteSet } from './byte-set.ts'
export { formatContentPath, immutablePath, parseContentPath } from './content-path.ts'
export { createPacer } from './pace.ts'
export { parseCid } from './parse-cid.ts'
