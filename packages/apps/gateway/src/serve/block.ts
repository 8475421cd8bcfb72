import { decodeBlock, findCodec } from '@hashloom/dag'
import { messageOf } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'
import { bytesReply, unmetCondition } from '../conditions.ts'
import { type FormatName, MEDIA_TYPES } from '../formats.ts'
import { HttpError, quote, type Reply } from '../messages.ts'
import { PAGE_VERSION, pageReply } from '../pages/page.ts'
import { valuePage } from '../pages/value.ts'
import { cacheHeaders, downloadHeaders, type Found, slashRedirect, type Visit } from '../visit.ts'

/** The format in which a block is served as it is, if its codec is one of JSON's or CBOR's. */
export function ownFormat({ code }: CID): FormatName | undefined {
  return ({ 81: 'cbor', 113: 'dag-cbor', 297: 'dag-json', 512: 'json' } as Record<number, FormatName>)[code]
}

export async function serveRaw(visit: Visit, { cid, roots }: Found): Promise<Reply> {
  const bytes = await visit.blocks.get(cid, { signal: visit.request.signal })
  const headers = {
    ...cacheHeaders(visit, roots, `"${cid}.raw"`),
    ...downloadHeaders(visit, MEDIA_TYPES.raw, `${cid}.bin`),
  }
  return bytesReply(visit.request, headers, bytes)
}

function converted(
  { options: { codecs, codecConversion } }: Visit,
  cid: CID,
  bytes: Uint8Array,
  to: FormatName,
): Uint8Array {
  const has = `block ${cid} has the codec 0x${cid.code.toString(16)}`
  if (!to.startsWith('dag-')) throw new HttpError(400, `${has}, which cannot be converted to ${to}`)
  if (!codecConversion) {
    throw new HttpError(406, `${to} was requested, but ${has}; fetch it with ?format=raw and convert it yourself`)
  }
  const value = decodeBlock({ cid, bytes }, { codecs })
  try {
    return findCodec(to).encode(value)
  } catch (cause) {
    throw new HttpError(406, `${has}, and its value has no ${to} form: ${messageOf(cause)}`, { cause })
  }
}

/** A block as JSON or CBOR; or for a browser, as a page whose links can be followed. */
export async function serveValue(visit: Visit, { cid, roots, remainder }: Found): Promise<Reply> {
  const { request, query, route } = visit
  if (remainder.length > 0) {
    throw new HttpError(501, `${quote(remainder.join('/'))} is a value inside a block; ask for the block, /ipfs/${cid}`)
  }
  const bytes = await visit.blocks.get(cid, { signal: request.signal })
  const own = ownFormat(cid)
  const format = visit.format.name ?? own!
  const download = query.get('download') === 'true'
  const browsing = visit.format.name === undefined && !download && request.header('accept')?.includes('text/html')
  if (browsing && own!.startsWith('dag-')) {
    const headers = { Etag: `"DagIndex-${PAGE_VERSION}_CID-${cid}"`, 'X-Ipfs-Roots': roots.join(',') }
    const early = slashRedirect(visit) ?? unmetCondition(request, headers)
    return early ?? pageReply(200, headers, valuePage(route, cid, own!, decodeBlock({ cid, bytes })))
  }
  const extension = format.replace('dag-', '')
  const body = own === format || own === `dag-${format}` ? bytes : converted(visit, cid, bytes, format)
  const headers = {
    ...cacheHeaders(visit, roots, `"${cid}.${format}"`),
    ...downloadHeaders(visit, MEDIA_TYPES[format], `${cid}.${extension}`, extension === 'json' && !download),
  }
  return bytesReply(request, headers, body)
}
