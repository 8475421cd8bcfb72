import { pipeline } from 'node:stream/promises'
import type { Item } from '@hashloom/vfs'
import mime from 'mime'
import { type Call, checkPlace, etagOf, existing, header, send } from './call.ts'
import { Refusal } from './status.ts'

export const mediaType = ({ name }: Item): string => mime.getType(name) ?? 'application/octet-stream'

/** The one range that is asked for. A server may answer any other form with the whole file. */
function rangeOf(call: Call, size: number): { offset: number; length: number } | undefined {
  const [, first = '', last = ''] = /^bytes=(\d*)-(\d*)$/.exec(header(call, 'range') ?? '') ?? []
  const etag = etagOf(call.item)
  if (first + last === '' || (header(call, 'if-range') ?? etag) !== etag) return undefined
  const offset = first === '' ? Math.max(0, size - Number(last)) : Number(first)
  const end = first === '' || last === '' ? size : Math.min(size, Number(last) + 1)
  if (offset < end) return { offset, length: end - offset }
  call.response.setHeader('Content-Range', `bytes */${size}`)
  throw new Refusal(416, `the file has ${size} bytes`)
}

export async function get(call: Call): Promise<void> {
  const { vfs, path, request, response, signal } = call
  const item = existing(call)
  if (item.leaf === undefined) {
    response.setHeader('Content-Type', 'text/plain; charset=utf-8')
    return void response.end('This is a WebDAV directory; PROPFIND lists it.\n')
  }
  const { size } = item.leaf
  const range = rangeOf(call, size)
  const pieces =
    request.method === 'GET' ? vfs.read(path, item, { ...range, signal })[Symbol.asyncIterator]() : undefined
  try {
    // Content that cannot be had gets a status of its own, which is possible only before the first byte.
    const first = await pieces?.next()
    response.writeHead(range ? 206 : 200, {
      'Accept-Ranges': 'bytes',
      'Content-Disposition': 'attachment',
      'Content-Length': range?.length ?? size,
      'Content-Type': mediaType(item),
      'Last-Modified': new Date(item.mtime!).toUTCString(),
      ETag: etagOf(item),
      ...(range && { 'Content-Range': `bytes ${range.offset}-${range.offset + range.length - 1}/${size}` }),
    })
    if (pieces !== undefined) vfs.markRead(path, item)
    await pipeline(async function* () {
      for (let next = first; next && !next.done; next = await pieces!.next()) yield next.value
    }, response)
  } finally {
    await pieces?.return?.()
  }
}

export async function put(call: Call): Promise<void> {
  const { vfs, path, item, request, response, signal } = call
  if (item?.type === 'directory') throw new Refusal(405, `${JSON.stringify(path)} is a directory`)
  if (header(call, 'content-range')) throw new Refusal(400, 'PUT takes a whole file, with no Content-Range')
  if ((header(call, 'content-encoding') ?? 'identity') !== 'identity') {
    throw new Refusal(415, 'PUT takes no Content-Encoding')
  }
  if (item === undefined) {
    await checkPlace(call, path)
    await call.properties.clear(path)
  } else call.locks.check(path, call.tokens)

  // The header by which ownCloud's clients and rclone give a file's time, in seconds.
  const seconds = /^\d{1,10}(\.\d+)?$/.exec(header(call, 'x-oc-mtime') ?? '')?.[0]
  const namesVersion = header(call, 'if-match')?.includes('"') || header(call, 'if')?.includes(`[${etagOf(item)}]`)
  const body = request.iterator({ destroyOnReturn: false })
  const made = await vfs.write(path, () => body, {
    replaces: namesVersion ? item : vfs.known(path, item),
    mtime: seconds === undefined ? undefined : Math.floor(Number(seconds) * 1000),
    signal,
  })
  if (made !== undefined) response.setHeader('ETag', etagOf(made)!)
  if (seconds !== undefined) response.setHeader('X-OC-Mtime', 'accepted')
  send(call, item ? 204 : 201)
}
