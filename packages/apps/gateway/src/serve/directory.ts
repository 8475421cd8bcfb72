import { type FileEntry, ls, stat } from '@hashloom/exporter'
import { DAG_PB } from '@hashloom/unixfs'
import { unmetCondition } from '../conditions.ts'
import type { Reply, ReplyHeaders } from '../messages.ts'
import { listingPage } from '../pages/listing.ts'
import { PAGE_VERSION, pageReply } from '../pages/page.ts'
import type { Found, Visit } from '../visit.ts'

const STALE = 'stale-while-revalidate=2678400'

/** What an entry's own block says, if that is here. A listing fetches none, as each may be a quarter of a megabyte. */
async function described({ local, request: { signal } }: Visit, entry: FileEntry): Promise<FileEntry | undefined> {
  if (entry.cid.code !== DAG_PB) return entry
  try {
    return { ...(await stat(local, entry.cid, { signal })), name: entry.name }
  } catch {
    signal.throwIfAborted()
    return undefined
  }
}

/** One page of a directory's entries. */
export async function serveListing(visit: Visit, found: Found): Promise<Reply> {
  const { request, route, ttl, query } = visit
  const { pageSize = 500 } = visit.options
  const after = query.get('after') || undefined
  const options = { after, limit: pageSize + 1, resolve: false, signal: request.signal }
  const entries: FileEntry[] = []
  let more = false
  let complete = true
  for await (const entry of ls(visit.blocks, found.cid, options)) {
    more = entries.length === pageSize
    if (more) break
    const known = await described(visit, entry)
    complete &&= known !== undefined
    entries.push(known ?? entry)
  }
  const headers: ReplyHeaders = { 'X-Ipfs-Roots': found.roots.join(',') }
  if (complete) {
    headers.Etag = `"DirIndex-${PAGE_VERSION}-${pageSize}_CID-${found.cid}"`
    if (route.namespace === 'ipfs') headers['Cache-Control'] = `public, max-age=604800, ${STALE}`
    else if (ttl) headers['Cache-Control'] = `public, max-age=${Math.floor(ttl / 1000)}, ${STALE}`
  } else headers['Cache-Control'] = 'no-cache'
  const page = { route, cid: found.cid, entries, first: after === undefined, more }
  return unmetCondition(request, headers) ?? pageReply(200, headers, listingPage(page))
}
