import fs from 'node:fs'

/** How much this process can still write to the disk that holds `directory`. Infinite if the disk does not say. */
export function freeSpace(directory: string): number {
  const { blocks, bsize, bavail, bfree } = fs.statfsSync(directory)
  return blocks === 0 ? Number.POSITIVE_INFINITY : bsize * (process.getuid?.() === 0 ? bfree : bavail)
}
