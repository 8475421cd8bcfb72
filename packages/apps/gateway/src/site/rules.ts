import { formatContentPath } from '@hashloom/dag/paths'
import { openFile, resolve } from '@hashloom/exporter'
import { HashloomError, messageOf } from '@hashloom/interface'
import QuickLRU from 'quick-lru'
import { HttpError } from '../messages.ts'
import { isMissingBlock, isMissingName } from '../request-blocks.ts'
import { pathTo, type Visit } from '../visit.ts'
import { type HeaderRule, parseHeaders } from './headers.ts'
import { parseRedirects, type RedirectRule } from './redirects.ts'

const MAX_SIZE = 64 * 1024
const CACHED_SITES = 32

async function readRules<T>(visit: Visit, name: string, parse: (text: string) => T[]): Promise<T[]> {
  const { blocks, request, options } = visit
  const { signal } = request
  try {
    const { cid, remainder } = await resolve(blocks, pathTo(visit, [name]), { codecs: options.codecs, signal })
    if (remainder.length > 0) return []
    const file = await openFile(blocks, cid, { signal })
    const { size } = file.entry
    if (size > MAX_SIZE) {
      const limit = `${name.slice(1)} file size cannot exceed ${MAX_SIZE} bytes`
      throw new HashloomError('ERR_LIMIT', `${limit}, and this one has ${size}`)
    }
    return parse(new TextDecoder().decode(await file.read(size, { signal })))
  } catch (cause) {
    if (isMissingName(cause)) return []
    if (signal.aborted || isMissingBlock(cause)) throw cause
    throw new HttpError(500, `could not parse ${name}: ${messageOf(cause)}`, { cause })
  }
}

/** The parsed files of the sites that were visited last. A site is named by a CID, so they never go stale. */
class RuleCache<T> {
  readonly #sites = new QuickLRU<string, T[]>({ maxSize: CACHED_SITES })

  async get(visit: Visit, name: string, parse: (text: string) => T[]): Promise<T[]> {
    const key = formatContentPath(visit.site)
    const rules = this.#sites.get(key) ?? (await readRules(visit, name, parse))
    this.#sites.set(key, rules)
    return rules
  }
}

export interface SiteRules {
  redirects(visit: Visit): Promise<RedirectRule[]>
  headers(visit: Visit): Promise<HeaderRule[]>
}

export function createSiteRules(): SiteRules {
  const redirects = new RuleCache<RedirectRule>()
  const headers = new RuleCache<HeaderRule>()
  return {
    redirects: (visit) => redirects.get(visit, '_redirects', parseRedirects),
    headers: (visit) => headers.get(visit, '_headers', parseHeaders),
  }
}
