import { HashloomError } from '@hashloom/interface'

/** The block limit, less room for the dag-pb framing of a leaf. */
const MAX_CHUNK_SIZE = 2_096_896

export function checkSize(what: string, size: number, least: number): void {
  if (!Number.isInteger(size) || size < least) {
    throw new HashloomError('ERR_INVALID', `${what} must be a whole number of at least ${least}, not ${size}`)
  }
  if (size > MAX_CHUNK_SIZE) {
    throw new HashloomError('ERR_LIMIT', `${what} is ${size}; a chunk may have at most ${MAX_CHUNK_SIZE} bytes`)
  }
}
