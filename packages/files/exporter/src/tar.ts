import type { PathLike } from '@hashloom/dag'
import { checkName } from '@hashloom/filenames'
import type { BlockReader } from '@hashloom/interface'
import { concat } from 'uint8arrays/concat'
import { encodeHeader, paddingAfter, RECORD, type TarHeader } from './tar-header.ts'
import { type TreeOptions, treeParts, type WalkEntry } from './walk.ts'

/** Pieces smaller than this are joined, so that a tree of small files does not cost a write for each header. */
const JOINED = 64 * 1024

function headerOf({ type, path, size, target, mode, mtime }: WalkEntry, top: string, now: number): TarHeader {
  return {
    path: path === '' ? top : `${top}/${path}`,
    flag: type === 'file' ? '0' : type === 'symlink' ? '2' : '5',
    size: type === 'file' ? size : 0,
    target,
    mode: mode ?? (type === 'file' ? 0o644 : type === 'symlink' ? 0o777 : 0o755),
    mtime: mtime ?? { secs: now },
  }
}

function* joined(pieces: readonly Uint8Array[]): Generator<Uint8Array, void> {
  for (let first = 0; first < pieces.length; ) {
    let last = first + 1
    let size = pieces[first]!.length
    while (last < pieces.length && size + pieces[last]!.length <= JOINED) size += pieces[last++]!.length
    yield last === first + 1 ? pieces[first]! : concat(pieces.slice(first, last), size)
    first = last
  }
}

/** The file or tree at a path as a tar archive. As in Kubo's, what has no mtime is dated now. */
export async function* tar(
  blocks: BlockReader,
  path: PathLike,
  options: TreeOptions = {},
): AsyncGenerator<Uint8Array, void> {
  const now = Math.floor(Date.now() / 1000)
  let top: string | undefined
  let padding = 0
  for await (const batch of treeParts(blocks, path, true, options)) {
    const pieces: Uint8Array[] = []
    for (const part of batch) {
      if (part instanceof Uint8Array) pieces.push(part)
      else {
        top ??= part.name
        if (part.depth === 0) checkName(top)
        const header = headerOf(part, top, now)
        if (padding > 0) pieces.push(new Uint8Array(padding))
        pieces.push(...encodeHeader(header))
        padding = paddingAfter(header.size)
      }
    }
    for (const chunk of joined(pieces)) if (chunk.length > 0) yield chunk
  }
  yield new Uint8Array(padding + 2 * RECORD)
}
