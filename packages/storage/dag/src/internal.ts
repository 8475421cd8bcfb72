// Nothing here loads a codec, so that programs start quickly.
export { ByteSet } from '@hashloom/byte-set'
export { createPacer } from '@hashloom/tasks'
export { formatContentPath, immutablePath, parseContentPath } from './content-path.ts'
export { parseCid } from './parse-cid.ts'
