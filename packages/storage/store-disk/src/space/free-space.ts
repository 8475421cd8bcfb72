import fs from 'node:fs'

/** How much can surely still be written to the disk that holds `directory`. Infinite if the disk does not say. */
export function freeSpace(directory: string): number {
  const { blocks, bsize, bavail } = fs.statfsSync(directory)
  return blocks === 0 ? Number.POSITIVE_INFINITY : bsize * bavail
}
