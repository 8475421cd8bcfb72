import { type Content, contentBytes, importFile, toMetadata } from '@hashloom/importer'
import { type AbortOptions, HashloomError, type Profile } from '@hashloom/interface'
import { untilAborted } from '@hashloom/tasks'
import type { FileLink } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { checkCounts, invalid, type Names, quote } from './errors.ts'
import { withMetadata } from './file/metadata.ts'
import { type Patch, rewriteFile } from './file/rewrite.ts'
import type { Edit, Host } from './host.ts'
import type { WriteOptions } from './types.ts'

/** A stream up to this long is held in memory. */
const MAX_GATHERED = 2 << 20

export interface Written {
  readonly offset: number
  readonly length: number
}

/** A stream is read to its end before the edit takes its turn, so a slow sender holds up nobody. */
export async function write(host: Host, names: Names, content: Content, options: WriteOptions): Promise<Written> {
  const { offset, length, append, signal } = options
  checkCounts({ offset, length })
  if (append && offset !== undefined) throw invalid('a write takes an offset or appends, not both')
  const source = contentBytes(content, options)
  if (source instanceof Uint8Array) return host.change(writeEdit(names, source.subarray(0, length), options), options)

  host.onStream?.(content as object, names)
  const pieces = limited(source, length)
  try {
    const start = await untilAborted(gather(pieces), signal)
    if (start.length <= MAX_GATHERED) return await host.change(writeEdit(names, start, options), options)
    // This also refuses a bad path before the rest is read.
    const { profile } = await host.change((editor) => editor.target(names, options), options)
    // Shifted so that the leaves are, with a fixed chunker, those that the file will have.
    const shift = (offset ?? 0) % profile.chunker.maxSize
    async function* all(): AsyncGenerator<Uint8Array> {
      yield* [new Uint8Array(shift), start]
      yield* pieces
    }
    return await host.holding(async (blocks) => {
      const file = await importFile(blocks, all(), { profile, signal })
      const patch = { file, start: shift, length: file.size - shift, profile }
      return host.change(writeEdit(names, patch, options), options)
    })
  } finally {
    // Not awaited: after an abort, the source may still be waiting.
    pieces.return().catch(() => {})
  }
}

export function truncateEdit(names: Names, size: number, { signal }: AbortOptions): Edit<Written> {
  checkCounts({ size })
  return writeEdit(names, new Uint8Array(), { offset: size, signal }, true)
}

function writeEdit(names: Names, given: Patch, options: WriteOptions, cutsTail = false): Edit<Written> {
  const changes = toMetadata(options)
  let patch = given
  /** The last run, whose file holds as long as the edit meets the same one. */
  let last: { readonly key: string; readonly profile: Profile; readonly file: FileLink } | undefined

  return async (editor) => {
    const { blocks, profiles } = editor
    const { old: present, profile, set } = await editor.target(names, options)
    const old = options.truncate ? undefined : present
    const size = old?.root.size ?? 0
    const offset = options.append ? size : (options.offset ?? 0)
    const { length } = patch
    if (!Number.isSafeInteger(offset + length)) {
      throw new HashloomError('ERR_LIMIT', `${quote(names)} would have more than 2^53 bytes`)
    }
    const metadata = { mode: present?.root.mode, mtime: present?.root.mtime, ...changes }
    const unchanged = old !== undefined && length === 0 && (cutsTail ? offset === size : offset <= size)
    if (unchanged && Object.keys(changes).length === 0) return { offset, length }

    async function make(): Promise<FileLink> {
      const replacesAll = offset === 0 && size <= length
      const whole = unchanged ? old.cid : replacesAll ? wholeFile(patch, profile) : undefined
      if (whole === undefined) {
        const reusable = profiles.reusable(profile)
        return rewriteFile({
          blocks,
          profile,
          reusable,
          metadata,
          old,
          offset,
          patch,
          cutsTail,
          signal: options.signal,
        })
      }
      const root = { cid: whole, bytes: await blocks.get(whole, options) }
      return { ...(await withMetadata(root, metadata, profile, blocks, options)), size: unchanged ? size : length }
    }

    const key = String(present?.cid.bytes)
    if (last?.key !== key || last.profile !== profile) last = { key, profile, file: await make() }
    await set(last.file)
    // A long transaction keeps every edit, and so must not keep their bytes.
    if (length > 4096 && patch instanceof Uint8Array) patch = { file: last.file, start: offset, length, profile }
    return { offset, length }
  }
}

/** The file that holds `patch`, if it holds nothing else and `profile` made it. */
function wholeFile(patch: Patch, profile: Profile): CID | undefined {
  return 'file' in patch && patch.profile === profile && patch.file.size === patch.length ? patch.file.cid : undefined
}

async function* limited(source: AsyncIterable<Uint8Array>, length = Infinity): AsyncGenerator<Uint8Array, void> {
  if (length === 0) return
  let left = length
  for await (const piece of source) {
    yield piece.subarray(0, left)
    left -= piece.length
    if (left <= 0) return
  }
}

/** All of `pieces`, or the first of them if that is more than `MAX_GATHERED`. */
async function gather(pieces: AsyncIterator<Uint8Array>): Promise<Uint8Array> {
  let bytes = new Uint8Array(0)
  let size = 0
  while (size <= MAX_GATHERED) {
    const { done, value } = await pieces.next()
    if (done) break
    if (size + value.length > bytes.length) {
      const larger = new Uint8Array(2 * size + value.length)
      larger.set(bytes)
      bytes = larger
    }
    bytes.set(value, size)
    size += value.length
  }
  return bytes.subarray(0, size)
}
