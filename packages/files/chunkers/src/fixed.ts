import type { Chunker } from '@hashloom/interface'
import { checkSize } from './size.ts'

/** Cuts every `size` bytes. */
export function fixedSize(size = 262_144): Chunker {
  checkSize('the chunk size', size, 1)
  return {
    minSize: size,
    maxSize: size,
    cut(bytes, end) {
      const lengths = Array<number>(Math.floor(bytes.length / size)).fill(size)
      if (end && bytes.length % size > 0) lengths.push(bytes.length % size)
      return lengths
    },
  }
}
