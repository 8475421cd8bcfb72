import { lstat, readdir } from 'node:fs/promises'
import { join } from 'node:path'
import { hasCode } from '@hashloom/interface'

/** The bytes of the files in a repository's folder. The reserve holds nothing, and so is left out. */
export async function sizeOnDisk(directory: string): Promise<number> {
  const names = (await readdir(directory)).filter((name) => name !== 'reserve')
  return sizeOfAll(directory, names)
}

async function sizeOfAll(folder: string, names: readonly string[]): Promise<number> {
  const sizes = await Promise.all(names.map((name) => sizeOf(join(folder, name))))
  return sizes.reduce((sum, size) => sum + size, 0)
}

/** A file that goes meanwhile counts for nothing. */
async function sizeOf(path: string): Promise<number> {
  try {
    const stats = await lstat(path)
    if (stats.isDirectory()) return await sizeOfAll(path, await readdir(path))
    // A file that is reserved ahead is longer than the space it takes.
    return Math.min(stats.size, stats.blocks * 512 || stats.size)
  } catch (error) {
    if (hasCode(error, 'ENOENT') || hasCode(error, 'EACCES')) return 0
    throw error
  }
}
