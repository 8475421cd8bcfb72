import type { PathLike } from '@hashloom/dag'
import { type AbortOptions, type BlockReader, HashloomError } from '@hashloom/interface'
import type { ReadOptions } from '@hashloom/unixfs'
import { contentSteps, type Span } from './content.ts'
import { checkCounts } from './counts.ts'
import type { FileEntry } from './entry.ts'
import { readPaced } from './paced.ts'
import { locate, type PathOptions, wrongType } from './resolve.ts'

/** Which bytes of a file to read. The default is all of them. */
export interface RangeOptions extends ReadOptions {
  /** The first byte. At or past the end of the file, there is nothing to read. */
  readonly offset?: number | undefined
  /** The most bytes to read. */
  readonly length?: number | undefined
}

/** Options of `cat`. */
export interface CatOptions extends RangeOptions, PathOptions {}

/** An open file. The bytes that it gives may be shared with a cache: never change them. */
export interface FileReader {
  /** The file's CID, size and metadata. */
  readonly entry: FileEntry
  /** Where the next `read` starts. */
  readonly position: number
  /** It reads nothing, and may go past the end. */
  seek(position: number): void
  /** The next `length` bytes: fewer only at the end of the file. It reads ahead once reads follow each other. */
  read(length: number, options?: AbortOptions): Promise<Uint8Array>
  /** Any range, without regard to `position`. */
  stream(options?: RangeOptions): AsyncGenerator<Uint8Array, void>
  /** Cancels what is being read ahead. */
  close(): Promise<void>
}

const MAX_READ = 2 ** 31 - 1

/** The bytes of a file, or of a range of it, for which only the blocks that it covers are read. */
export async function* cat(
  blocks: BlockReader,
  path: PathLike,
  options: CatOptions = {},
): AsyncGenerator<Uint8Array, void> {
  checkCounts({ offset: options.offset, length: options.length })
  yield* (await openFile(blocks, path, options)).stream(options)
}

/** Opens a file for reading at any position. Throws ERR_NOT_FILE if the path leads to something else. */
export async function openFile(
  blocks: BlockReader,
  path: PathLike,
  options: PathOptions & ReadOptions = {},
): Promise<FileReader> {
  const { entry, node, label } = await locate(blocks, path, options)
  if (entry.type !== 'file') throw wrongType(entry, label, 'file')

  async function* chunks(span: Span, { concurrency = options.concurrency, signal }: ReadOptions) {
    for await (const batch of readPaced(blocks, contentSteps(node!, span), { concurrency, signal })) {
      for (const chunk of batch) {
        signal?.throwIfAborted()
        yield chunk
      }
    }
  }

  let position = 0
  let closed = false
  let queue: Promise<unknown> = Promise.resolve()
  /** The last chunk that was read, and where it starts. `run` goes on from its end. */
  let held: { start: number; bytes: Uint8Array } = { start: 0, bytes: node!.data ?? new Uint8Array(0) }
  let run: { readonly chunks: AsyncGenerator<Uint8Array, void>; readonly stop: AbortController } | undefined
  /** Bytes read since the last jump, which is also how far the next run looks ahead. */
  let streak = 0

  function endRun(reason?: unknown): void {
    run?.stop.abort(reason)
    run?.chunks.return().catch(() => {})
    run = undefined
  }

  async function advance(at: number, end: number): Promise<void> {
    if (at !== held.start + held.bytes.length) {
      endRun()
      streak = 0
    }
    let next = await run?.chunks.next()
    if (next?.value === undefined) {
      const stop = new AbortController()
      const span = { start: at, end: end + streak, wholeLastLeaf: true, label }
      run = { stop, chunks: chunks(span, { signal: stop.signal }) }
      next = await run.chunks.next()
    }
    held = { start: at, bytes: next.value! }
    streak += held.bytes.length
  }

  async function readSpan(start: number, end: number, signal: AbortSignal | undefined): Promise<Uint8Array> {
    const interrupt = (): void => endRun(signal?.reason)
    signal?.addEventListener('abort', interrupt)
    try {
      let result: Uint8Array | undefined
      for (let at = start; at < end; ) {
        signal?.throwIfAborted()
        checkOpen()
        if (at < held.start || at >= held.start + held.bytes.length) await advance(at, end)
        const part = held.bytes.subarray(at - held.start, end - held.start)
        if (part.length === end - start) return part
        result ??= new Uint8Array(end - start)
        result.set(part, at - start)
        at += part.length
      }
      return result ?? new Uint8Array(0)
    } finally {
      signal?.removeEventListener('abort', interrupt)
    }
  }

  const closedError = (): HashloomError => new HashloomError('ERR_CLOSED', `the reader of ${label} is closed`)
  function checkOpen(): void {
    if (closed) throw closedError()
  }

  return {
    entry,
    get position() {
      return position
    },
    seek(target) {
      checkCounts({ position: target })
      position = target
    },
    async read(length, { signal } = {}) {
      checkCounts({ length: length ?? -1 })
      checkOpen()
      const start = position
      const end = Math.max(start, Math.min(start + length, entry.size))
      if (end - start > MAX_READ) throw new HashloomError('ERR_LIMIT', 'one read takes under 2 GiB; use stream()')
      // The position moves at once, so reads that overlap in time take consecutive ranges.
      position = end
      const result = queue.then(() => readSpan(start, end, signal))
      queue = result.catch(() => {
        if (position === end) position = start
      })
      return result
    },
    async *stream({ offset = 0, length = Number.POSITIVE_INFINITY, ...rest } = {}) {
      checkCounts({ offset, length })
      checkOpen()
      yield* chunks({ start: offset, end: offset + length, label }, rest)
    },
    async close() {
      closed = true
      if (run !== undefined) endRun(closedError())
    },
  }
}
