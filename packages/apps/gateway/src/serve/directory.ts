import { type FileEntry, ls, stat } from '@hashloom/exporter'
import { DAG_PB } from '@hashloom/unixfs'
import { unmetCondition } from '../conditions.ts'
import type { Reply, ReplyHeaders } from '../messages.ts'
import { listingPage } from '../pages/listing.ts'
import { PAGE_VERSION, pageReply } from '../pages/page.ts'
import { nameInQuery } from '../urls.ts'
import type { Found, Visit } from '../visit.ts'
import type { PageIndexes } from './page-index.ts'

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
export async function serveListing(visit: Visit, found: Found, pages: PageIndexes): Promise<Reply> {
  const { request, route, ttl } = visit
  const { pageSize = 500 } = visit.options
  const after = nameInQuery(route.target.search, 'after') || undefined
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
  const index = more || after !== undefined ? await pages.get(visit, found.cid, pageSize) : undefined
  const headers: ReplyHeaders = { 'X-Ipfs-Roots': found.roots.join(',') }
  if (complete && index?.end !== 'missing') {
    headers.Etag = `"DirIndex-${PAGE_VERSION}-${pageSize}_CID-${found.cid}"`
    if (route.namespace === 'ipfs') headers['Cache-Control'] = `public, max-age=604800, ${STALE}`
    else if (ttl) headers['Cache-Control'] = `public, max-age=${Math.floor(ttl / 1000)}, ${STALE}`
  } else headers['Cache-Control'] = 'no-cache'
  const page = { route, cid: found.cid, entries, after, more, index }
  return unmetCondition(request, headers) ?? pageReply(200, headers, listingPage(page))
}
