import type { FileReader } from '@hashloom/exporter'
import { cidText } from '@hashloom/unixfs'
import { rangeOf, rangeReply, unmetCondition } from '../conditions.ts'
import { SNIFF_LENGTH, sniffType, typeOfName } from '../content-type.ts'
import { type Reply, type ReplyHeaders, type StreamBody, startBody } from '../messages.ts'
import { contentDisposition, nameInQuery } from '../urls.ts'
import { cacheHeaders, type Found, type Visit } from '../visit.ts'

export interface FileResponse {
  /** For its type. */
  readonly name: string | undefined
  /** The site's own, which win over the gateway's. */
  readonly headers?: ReplyHeaders | undefined
  /** Of an error page, which is sent whole whatever the request's conditions. */
  readonly status?: number | undefined
}

/** Up to this size a body is read before its headers are sent, so a failure gets its status. */
const WHOLE = 256 * 1024

function headOf(body: Uint8Array | StreamBody): Uint8Array {
  const chunks = body instanceof Uint8Array ? [body] : body.first
  if (chunks.length === 1) return chunks[0]!.subarray(0, SNIFF_LENGTH)
  return Uint8Array.from(chunks.flatMap((chunk) => [...chunk.subarray(0, SNIFF_LENGTH)]).slice(0, SNIFF_LENGTH))
}

/** A range must not fail for a block outside it, so the type is left open if the file's start cannot be read. */
async function sniffed(file: FileReader, signal: AbortSignal): Promise<string | undefined> {
  try {
    file.seek(0)
    return await sniffType(await file.read(SNIFF_LENGTH, { signal }), file.entry.size)
  } catch {
    signal.throwIfAborted()
    return undefined
  }
}

/** Closes `file`, which is what was found, or the index of the directory that was. */
export async function serveFile(visit: Visit, found: Found, file: FileReader, response: FileResponse): Promise<Reply> {
  const { request, query } = visit
  const { signal } = request
  const { size, mtime } = file.entry
  const headers = cacheHeaders(visit, found.roots, `"${cidText(found.cid)}"`)
  // A name may come to point at an older file, so only under /ipfs does a date say whether there was a change.
  const date = mtime?.secs && visit.route.namespace === 'ipfs' ? new Date(mtime.secs * 1000) : undefined
  const modified = date !== undefined && !Number.isNaN(date.getTime()) ? mtime?.secs : undefined
  if (modified !== undefined) headers['Last-Modified'] = date!.toUTCString()
  const saveAs = nameInQuery(visit.route.target.search, 'filename')
  const type = typeOfName(saveAs || (response.name ?? ''))
  if (type !== undefined) headers['Content-Type'] = type
  Object.assign(headers, response.headers)
  const download = query.get('download') === 'true'
  if (saveAs || download) {
    const name = saveAs || (response.name ?? `${found.cid}`)
    // A link must not undo a site's wish that a file be saved and not shown.
    const attachment = download || /^attachment/i.test(headers['Content-Disposition'] ?? '')
    headers['Content-Disposition'] = contentDisposition(attachment ? 'attachment' : 'inline', name)
  }

  const unmet = response.status === undefined ? unmetCondition(request, headers, modified) : undefined
  if (unmet !== undefined) return unmet
  const range = response.status === undefined ? rangeOf(request, headers, size) : undefined
  const { offset = 0, length = size } = range ?? {}
  let body: Uint8Array | StreamBody | undefined
  try {
    file.seek(offset)
    if (request.method === 'HEAD') body = undefined
    else if (length <= WHOLE) body = await file.read(length, { signal })
    else body = { ...(await startBody(file.stream({ offset, length, signal }), SNIFF_LENGTH)), recyclable: true }
    if (headers['Content-Type'] === undefined && offset === 0) {
      const whole = body !== undefined && length >= Math.min(size, SNIFF_LENGTH)
      const guess = await (whole ? sniffType(headOf(body!), size) : sniffed(file, signal))
      if (guess !== undefined) headers['Content-Type'] = guess
    }
  } finally {
    await file.close()
  }
  const { status } = rangeReply(headers, size, range)
  return { status: response.status ?? status, headers, body, isFile: true }
}
