import { type FileReader, openFile, resolve, stat } from '@hashloom/exporter'
import { encodeName } from '@hashloom/filenames'
import { hasCode } from '@hashloom/interface'
import { DAG_PB, RAW } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { bytesReply } from '../conditions.ts'
import { HttpError, type Reply, redirect } from '../messages.ts'
import { isMissingName } from '../request-blocks.ts'
import { headersFor } from '../site/headers.ts'
import { firstMatch } from '../site/redirects.ts'
import type { SiteRules } from '../site/rules.ts'
import { cacheHeaders, type Found, find, pathTo, slashRedirect, type Visit } from '../visit.ts'
import { ownFormat, serveValue } from './block.ts'
import { serveListing } from './directory.ts'
import { serveFile } from './file.ts'
import type { PageIndexes } from './page-index.ts'

const INDEX = 'index.html'

/** Undefined if the block is something else. */
async function fileAt({ blocks, request: { signal } }: Visit, cid: CID): Promise<FileReader | undefined> {
  try {
    return await openFile(blocks, cid, { signal })
  } catch (error) {
    if (hasCode(error, 'ERR_NOT_FILE')) return undefined
    throw error
  }
}

async function indexOf(visit: Visit, directory: CID): Promise<FileReader | undefined> {
  const path = { namespace: 'ipfs', cid: directory, segments: [INDEX] } as const
  try {
    const file = await fileAt(visit, (await resolve(visit.blocks, path, { signal: visit.request.signal })).cid)
    if (file !== undefined) return file
  } catch (error) {
    if (isMissingName(error)) return undefined
    throw error
  }
  throw new HttpError(422, `${INDEX} could not be read: it is not a file`)
}

/** `status` is that of the `_redirects` rule that led here, if one did. */
async function serveFound(
  visit: Visit,
  found: Found,
  rules: SiteRules,
  pages: PageIndexes,
  status?: number,
): Promise<Reply> {
  const { request, route, blocks } = visit
  const { cid } = found
  if (ownFormat(cid) !== undefined && status === undefined) return serveValue(visit, found)
  if (cid.code !== DAG_PB && cid.code !== RAW) {
    throw new HttpError(501, `block ${cid} has the codec 0x${cid.code.toString(16)}; ask for it with ?format=raw`)
  }
  const file = async (names: readonly string[], content: FileReader): Promise<Reply> => {
    const headers = route.isolated ? headersFor(await rules.headers(visit), route.names, names) : undefined
    const name = names.at(-1) ?? visit.site.segments.at(-1)
    return serveFile(visit, found, content, { name, headers, status: status === 200 ? undefined : status })
  }
  const content = await fileAt(visit, cid)
  if (content !== undefined) return file(found.names, content)
  const entry = await stat(blocks, cid, { signal: request.signal })
  if (entry.type === 'symlink') {
    const headers = { ...cacheHeaders(visit, found.roots, `"${cid}"`), 'Content-Type': 'inode/symlink' }
    return bytesReply(request, headers, encodeName(entry.target!))
  }
  if (entry.type === 'unknown') throw new HttpError(501, `block ${cid} is not a file; ask for it with ?format=raw`)
  // Go's tools ask for a module's page without the slash, and follow no redirect.
  const moved = status === undefined && visit.query.get('go-get') !== '1' ? slashRedirect(visit) : undefined
  if (moved !== undefined) return moved
  const index = await indexOf(visit, cid)
  if (index !== undefined) {
    const names = [...found.names, INDEX]
    await visit.denylist?.check(visit.site.cid, pathTo(visit, names).segments)
    return file(names, index)
  }
  if (status !== undefined) throw new HttpError(500, `_redirects leads to a directory that has no ${INDEX}`)
  return serveListing(visit, found, pages)
}

/** What a browser gets: a file, a directory's index or listing, or what the site's `_redirects` puts in their place. */
export async function serveWeb(visit: Visit, rules: SiteRules, pages: PageIndexes): Promise<Reply> {
  const { route, format } = visit
  let found: Found
  try {
    found = await find(visit, route.names)
  } catch (error) {
    if (!isMissingName(error) || !route.isolated || format.name !== undefined) throw error
    const outcome = firstMatch(await rules.redirects(visit), route.names, route.target.search)
    if (outcome === undefined) throw error
    if ('location' in outcome) return redirect(outcome.status, outcome.location)
    return serveFound(visit, await find(visit, outcome.names), rules, pages, outcome.status)
  }
  return serveFound(visit, found, rules, pages)
}
