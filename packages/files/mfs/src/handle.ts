import { cat, stat as statCid } from '@hashloom/exporter'
import { type AbortOptions, HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { turns } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { checkCounts, closed, invalid, type Names, notFile, pathOf, quote } from './errors.ts'
import { type Host, withSession } from './host.ts'
import { parsePath } from './path.ts'
import type { FileHandle, Files, OpenOptions } from './types.ts'
import { write } from './write.ts'

const MAX_READ = 2 ** 31 - 1

export async function openHandle(host: Host, files: Files, given: string, options: OpenOptions): Promise<FileHandle> {
  const names = parsePath(given)
  const path = pathOf(names)
  const { create, parents, truncate, append, readOnly, signal } = options
  if (readOnly && (create || truncate || append)) throw invalid(`${quote(names)} cannot be changed and read-only`)
  const inTurn = turns()
  let position = 0
  let isClosed = false

  const stat: FileHandle['stat'] = async (abort = {}) => {
    const entry = await host.look(names, abort, (cid) =>
      withSession(host, cid, (blocks) => statCid(blocks, cid, abort)),
    )
    if (entry.type !== 'file') throw notFile(names, entry.type)
    return { ...entry, name: names.at(-1)! }
  }

  async function call<T>({ signal }: AbortOptions, writes: boolean, work: () => Promise<T>): Promise<T> {
    if (isClosed) throw closed(`the handle of ${quote(names)}`)
    if (writes && readOnly) throw new HashloomError('ERR_DENIED', `${quote(names)} is open only for reading`)
    return inTurn(() => {
      signal?.throwIfAborted()
      return work()
    })
  }

  if (create || truncate) await files.write(path, '', { create, parents, truncate, signal })
  else await stat({ signal })

  return {
    path,
    get position() {
      return position
    },
    read: (length, abort = {}) =>
      call(abort, false, async () => {
        checkCounts({ length })
        const bytes = await host.look(names, abort, (cid) => readRange(host, cid, names, position, length, abort))
        position += bytes.length
        return bytes
      }),
    write: (content, abort = {}) =>
      call(abort, true, async () => {
        checkProtection('write', abort)
        const { signal } = abort
        const { offset, length } = await write(
          host,
          names,
          content,
          append ? { append, signal } : { offset: position, signal },
        )
        position = offset + length
        return length
      }),
    seek: (offset, { from = 'start', signal } = {}) =>
      call({ signal }, false, async () => {
        if (!['start', 'current', 'end'].includes(from))
          throw invalid(`seek counts from start, current or end, not ${from}`)
        const target = offset + (from === 'start' ? 0 : from === 'current' ? position : (await stat({ signal })).size)
        checkCounts({ 'the position': target })
        position = target
        return position
      }),
    truncate: (size, abort = {}) => call(abort, true, () => files.truncate(path, size, abort)),
    stat: (abort = {}) => call(abort, false, () => stat(abort)),
    close() {
      isClosed = true
      return inTurn(async () => {})
    },
  }
}

function readRange(
  host: Host,
  cid: CID,
  names: Names,
  offset: number,
  length: number | undefined,
  { signal }: AbortOptions,
): Promise<Uint8Array> {
  return withSession(host, cid, async (blocks) => {
    const { type, size } = await statCid(blocks, cid, { signal })
    if (type !== 'file') throw notFile(names, type)
    const count = Math.max(0, Math.min(length ?? size, size - offset))
    if (count > MAX_READ) throw new HashloomError('ERR_LIMIT', 'one read takes under 2 GiB; give a length')
    const bytes = new Uint8Array(count)
    let filled = 0
    for await (const piece of cat(blocks, cid, { offset, length: count, signal })) {
      bytes.set(piece, filled)
      filled += piece.length
    }
    return bytes
  })
}
