import fs from 'node:fs'
import { hasCode } from '@hashloom/interface'
import { dropBytes, OpenFile, takeBytes } from '../file.ts'

/** A direct write begins and ends on a page boundary, in the file and in memory. */
const PAGE = 4096
const STAGE_SIZE = 4 << 20
const WASM_PAGE = 65_536
/** ext4 and XFS, which keep what others read through the cache in step with a direct write. */
const FILE_SYSTEMS = [0xef53, 0x58465342]

export function wholePages(size: number): number {
  return Math.ceil(size / PAGE) * PAGE
}

/** Writes to the disk without filling the page cache. The bytes still need a flush to be durable. */
export class DirectWriter {
  readonly #directory: string
  /** Null once direct writes are known not to work here. */
  #stage: Uint8Array | null | undefined

  constructor(directory: string) {
    this.#directory = directory
  }

  get usable(): boolean {
    if (this.#stage === undefined) this.#stage = createStage(this.#directory)
    return this.#stage !== null
  }

  /**
   * Writes at a page boundary, and fills the last page with zeros. False means that the caller has to write the bytes
   * in the usual way. One call at a time.
   */
  async write(path: string, pieces: readonly Uint8Array[], position: number): Promise<boolean> {
    const stage = this.#stage
    if (!stage) return false
    let file: OpenFile | undefined
    try {
      file = new OpenFile(path, 'direct')
      for (let rest = pieces, at = position; rest.length > 0; ) {
        const count = await file.writeOnce([gather(rest, stage)], at)
        // The disk is full. The usual way says so.
        if (count % PAGE !== 0) return false
        rest = dropBytes(rest, count)
        at += count
      }
      return true
    } catch (error) {
      if (!hasCode(error, 'EINVAL')) throw error
      this.#stage = null
      return false
    } finally {
      file?.close()
    }
  }
}

function gather(pieces: readonly Uint8Array[], stage: Uint8Array): Uint8Array {
  let size = 0
  for (const piece of takeBytes(pieces, stage.length)) {
    stage.set(piece, size)
    size += piece.length
  }
  return stage.subarray(0, wholePages(size)).fill(0, size)
}

function createStage(directory: string): Uint8Array | null {
  // On other processors, a page may be larger.
  if (process.platform !== 'linux' || process.arch !== 'x64') return null
  try {
    if (!FILE_SYSTEMS.includes(fs.statfsSync(directory).type)) return null
    // The only memory that JavaScript can have on a page boundary.
    return new Uint8Array(new WebAssembly.Memory({ initial: STAGE_SIZE / WASM_PAGE }).buffer)
  } catch {
    return null
  }
}
