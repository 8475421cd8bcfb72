import type { Block, BlockWriter, Chunker } from '@hashloom/interface'
import { type Content, openContent, streamPieces } from './content.ts'
import { type ImportEntries, type ImportEntriesOptions, importEntries } from './import-entries.ts'
import type { Imported } from './import-file.ts'
import { handled } from './soon.ts'
import { Splitter } from './splitter.ts'

/** A stage for `it-pipe`, from the content of a file to its chunks. */
export function chunkStage(chunker: Chunker): (content: Content) => AsyncGenerator<Uint8Array> {
  return async function* (content) {
    const chunks: Uint8Array[] = []
    const cells = { take: (size: number) => new Uint8Array(size), giveBack() {} }
    const splitter = new Splitter(chunker, cells, (chunk) => {
      chunks.push(new Uint8Array(chunk))
      return false
    })
    const source = openContent(content)
    const step = Math.max(2 * chunker.maxSize, 65_536)
    for await (const piece of source instanceof Uint8Array ? [source] : source) {
      for (let at = 0; at < piece.length; at += step) {
        splitter.write(piece.subarray(at, at + step), false)
        yield* chunks.splice(0)
      }
    }
    splitter.write(new Uint8Array(), true)
    yield* chunks
  }
}

/** A stage for `it-pipe` that is `importEntries`. */
export function importStage(
  blocks: BlockWriter,
  options?: ImportEntriesOptions,
): (entries: ImportEntries) => AsyncGenerator<Imported> {
  return (entries) => importEntries(blocks, entries, options)
}

/** A stage for `it-pipe`, from entries to their blocks, children first. An inlined block is not among them. */
export function blockStage(options?: ImportEntriesOptions): (entries: ImportEntries) => AsyncGenerator<Block> {
  return async function* (entries) {
    const { readable, writable } = new TransformStream<readonly Block[], readonly Block[]>()
    const stream = writable.getWriter()
    async function run(): Promise<void> {
      for await (const _ of importEntries({ putMany: (batch) => stream.write(batch) }, entries, options));
      await stream.close()
    }
    handled(run().catch((reason) => stream.abort(reason)))
    for await (const batch of streamPieces(readable)) yield* batch
  }
}
