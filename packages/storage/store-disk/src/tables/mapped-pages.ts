import fs from 'node:fs'
import koffi from 'koffi'

const DONT_NEED = 4
/** The start, end and file of a shared mapping that cannot be written, so that it holds nothing of its own. */
const MAPPING = /^([0-9a-f]+)-([0-9a-f]+) r--s [^/\n]*(.+)$/gm

/**
 * Gives back the pages of these files that the process has mapped. They stay in the page cache. Otherwise its resident
 * size, by which supervisors restart it and the kernel chooses whom to kill, grows with every row that it has written.
 */
export function releaseMappedPages(paths: readonly string[]): void {
  if (process.platform !== 'linux') return
  try {
    const files = paths.map((path) => fs.realpathSync(path))
    const madvise = koffi.load(null).func('int madvise(uintptr_t, size_t, int)')
    for (const [, start, end, file] of fs.readFileSync('/proc/self/maps', 'utf8').matchAll(MAPPING)) {
      if (files.includes(file!)) madvise(BigInt(`0x${start}`), BigInt(`0x${end}`) - BigInt(`0x${start}`), DONT_NEED)
    }
  } catch {
    // Without /proc, the pages stay until the kernel needs them.
  }
}
