import { randomUUID } from 'node:crypto'
import { type FileHandle, open, rename, rm } from 'node:fs/promises'
import { ByteSet } from '@hashloom/byte-set'
import { type BlockWriter, HashloomError, messageOf } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { carHeader, sectionStart } from '../write.ts'

const MOVE = 4 * 1024 * 1024

/** A CAR that is being written under a temporary name. End it with `finish` or `discard`. */
export interface CarFile extends BlockWriter {
  /** Writes the header, flushes, and only then gives the file its name. */
  finish(roots: readonly CID[]): Promise<void>
  /** Removes what was written, unless `finish` has succeeded. */
  discard(): Promise<void>
}

/** A version 1 CAR on disk whose roots are known last, as they are in an import. Each CID is written once. */
export async function createCarFile(path: string): Promise<CarFile> {
  const temporary = `${path}.${randomUUID().slice(0, 8)}.partial`
  const failed = (cause: unknown): never => {
    throw new HashloomError('ERR_IO', `cannot write ${path}: ${messageOf(cause)}`, { cause })
  }
  const file = await open(temporary, 'wx+').catch(failed)
  const seen = new ByteSet()
  /** Where the sections start. It is a guess at the header's length: one root, with a CID like the first block's. */
  let start = 0
  let size = 0
  let queue: Promise<void> = Promise.resolve()
  let ended = false

  // After one failure every later step fails too, so a file with a gap is never finished.
  function inTurn(step: () => Promise<void>): Promise<void> {
    queue = queue.then(() => step().catch(failed))
    return queue
  }

  function checkOpen(): void {
    if (ended) throw new HashloomError('ERR_CLOSED', `${path} is closed`)
  }

  return {
    borrows: true,
    async putMany(blocks, options) {
      options?.signal?.throwIfAborted()
      checkOpen()
      const fresh = blocks.filter(({ cid }) => seen.add(cid.bytes))
      if (start === 0 && fresh[0] !== undefined) start = carHeader([fresh[0].cid]).length
      const parts = fresh.flatMap((block) => [sectionStart(block), block.bytes])
      await inTurn(async () => {
        size += await writeAll(file, parts, start + size)
      })
    },
    async finish(roots) {
      checkOpen()
      const header = carHeader(roots)
      ended = true
      await inTurn(async () => {
        if (header.length !== start) await move(file, start, header.length, size)
        await writeAll(file, [header], 0)
        await file.truncate(header.length + size)
        await file.datasync()
        await file.close()
        await rename(temporary, path)
      })
    },
    async discard() {
      ended = true
      await Promise.allSettled([queue])
      await file.close()
      await rm(temporary, { force: true })
    },
  }
}

async function writeAll(file: FileHandle, parts: Uint8Array[], position: number): Promise<number> {
  const length = parts.reduce((sum, part) => sum + part.length, 0)
  if (length === 0) return 0
  const { bytesWritten } = await file.writev(parts, position)
  // A short write hides its cause, which the next one reports.
  if (bytesWritten < length)
    await writeAll(file, [Buffer.concat(parts).subarray(bytesWritten)], position + bytesWritten)
  return length
}

async function move(file: FileHandle, from: number, to: number, size: number): Promise<void> {
  const buffer = new Uint8Array(Math.min(MOVE, size))
  for (let done = 0; done < size; done += MOVE) {
    const length = Math.min(MOVE, size - done)
    // Towards the end, the last piece goes first, so that nothing is overwritten before it is read.
    const offset = to > from ? size - done - length : done
    const { bytesRead } = await file.read(buffer, 0, length, from + offset)
    if (bytesRead !== length) throw new Error('the file shrank while it was being written')
    await writeAll(file, [buffer.subarray(0, length)], to + offset)
  }
}
