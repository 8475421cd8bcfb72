import type { FileEntry } from '@hashloom/exporter'
import type { CID } from 'multiformats/cid'
import type { Route } from '../route.ts'
import { encodeSegment } from '../urls.ts'
import { type Html, html } from './html.ts'
import { breadcrumbs, page, shortened, titleOf } from './page.ts'

export interface Listing {
  readonly route: Route
  readonly cid: CID
  readonly entries: readonly FileEntry[]
  /** Whether this is the first page, and whether another follows. */
  readonly first: boolean
  readonly more: boolean
}

const UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB']

function formatSize(bytes: number): string {
  let power = 0
  while (power < UNITS.length - 1 && bytes >= 999.5 * 1000 ** power) power++
  const value = bytes / 1000 ** power
  return `${value.toFixed(power > 0 && value < 9.95 ? 1 : 0)} ${UNITS[power]}`
}

function row({ name, cid, type, size, tsize, target }: FileEntry, { gateway }: Route): Html {
  const slash = type === 'directory' ? '/' : ''
  const label = html`<bdi>${name}</bdi>${slash}`
  // A DAG from elsewhere may hold names that no path can reach. Their CID still leads to them.
  const reachable = !/^\.{0,2}$|\//.test(name)
  const link = reachable ? html`<a class="${type}" href="./${encodeSegment(name)}${slash}">${label}</a>` : label
  const note = target !== undefined && html` <span class="soft">→ <bdi>${target}</bdi></span>`
  const short = html`<code title="${`${cid}`}">${shortened(`${cid}`)}</code>`
  const address = `${gateway}/ipfs/${cid}${slash || `?filename=${encodeSegment(name)}`}`
  // Where the content's length is not known, the size of its blocks is close.
  const bytes = type === 'file' || type === 'symlink' ? formatSize(size) : `≈ ${formatSize(tsize)}`
  return html`<tr><td>${link}${note}<td class="cid">${gateway === undefined ? short : html`<a href="${address}">${short}</a>`}<td class="size">${bytes}
`
}

export function listingPage({ route, cid, entries, first, more }: Listing): Html {
  const count = `${entries.length} ${entries.length === 1 ? 'entry' : 'entries'}${first && !more ? '' : ' on this page'}`
  const parent =
    route.names.length > 0 && html`<tr><td><a href="../" aria-label="Parent directory">../</a><td class="cid"><td>`
  return page(
    titleOf(route),
    html`${breadcrumbs(route)}
<p class="soft"><code>${`${cid}`}</code></p>
<table>
<thead><tr><th>Name<th class="cid">CID<th class="size">Size</thead>
<tbody>${parent}${entries.map((entry) => row(entry, route))}</tbody>
</table>
<nav><span class="soft">${count}</span>
${!first && html`<a href="./" rel="first">First page</a>`}
${more && html`<a href="?after=${encodeSegment(entries.at(-1)!.name)}" rel="next">Next page</a>`}
<a href="?format=tar">Download as tar</a><a href="?format=car">Download as CAR</a></nav>`,
  )
}
