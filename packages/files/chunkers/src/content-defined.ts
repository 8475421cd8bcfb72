import type { Chunker } from '@hashloom/interface'

/** The least position from `from` to `to`, both included, at which the bytes just before it call for a cut, or -1. */
export type FindCut = (bytes: Uint8Array, from: number, to: number) => number

export function contentDefined(minSize: number, maxSize: number, findCut: FindCut): Chunker {
  return {
    minSize,
    maxSize,
    cut(bytes, end) {
      const lengths: number[] = []
      let start = 0
      while (start + minSize <= bytes.length) {
        const found = findCut(bytes, start + minSize, Math.min(start + maxSize, bytes.length))
        const stop = found === -1 ? start + maxSize : found
        if (stop > bytes.length) break
        lengths.push(stop - start)
        start = stop
      }
      if (end && start < bytes.length) lengths.push(bytes.length - start)
      return lengths
    },
  }
}
