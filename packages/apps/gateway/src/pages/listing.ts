import type { FileEntry } from '@hashloom/exporter'
import type { CID } from 'multiformats/cid'
import type { Route } from '../route.ts'
import type { PageIndex } from '../serve/page-index.ts'
import { encodeSegment } from '../urls.ts'
import { type Html, html } from './html.ts'
import { breadcrumbs, page, shortened, titleOf } from './page.ts'

export interface Listing {
  readonly route: Route
  readonly cid: CID
  readonly entries: readonly FileEntry[]
  /** The name that this page comes after, and whether another page follows. */
  readonly after: string | undefined
  readonly more: boolean
  /** None if all entries fit on one page. */
  readonly index: PageIndex | undefined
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

function entryCount(count: number): string {
  return `${count.toLocaleString('en')} ${count === 1 ? 'entry' : 'entries'}`
}

function pageLink(label: string, rel: string, after: string | undefined): Html {
  return html`<a href="${after === undefined ? './' : `?after=${encodeSegment(after)}`}" rel="${rel}">${label}</a>\n`
}

/** Which page this is, and the links to others. */
function pager({ entries, after, more, index }: Listing): Html {
  if (index === undefined) return html`<span class="soft">${entryCount(entries.length)}</span>\n`
  const { afters, count, end } = index
  const at = after === undefined ? 0 : afters.indexOf(after)
  const place =
    at < 0 ? `${entryCount(entries.length)} here` : `Page ${at + 1}${end === 'last' ? ` of ${afters.length}` : ''}`
  const total =
    end === 'last' ? `${entryCount(count)} in all` : `at least ${entryCount(Math.max(count, entries.length))} in all`
  return html`<span class="soft">${place}, ${total}</span>
${[
  after !== undefined && pageLink('First page', 'first', undefined),
  at > 0 && pageLink('Previous page', 'prev', afters[at - 1]),
  more && pageLink('Next page', 'next', entries.at(-1)!.name),
  more && end === 'last' && pageLink('Last page', 'last', afters.at(-1)),
]}`
}

export function listingPage(listing: Listing): Html {
  const { route, cid, entries } = listing
  const parent =
    route.names.length > 0 && html`<tr><td><a href="../" aria-label="Parent directory">../</a><td class="cid"><td>`
  return page(
    `Index of ${titleOf(route)}`,
    html`${breadcrumbs(route)}
<p class="soft"><code>${`${cid}`}</code></p>
<table>
<thead><tr><th>Name<th class="cid">CID<th class="size">Size</thead>
<tbody>${parent}${entries.map((entry) => row(entry, route))}</tbody>
</table>
<nav>${pager(listing)}<a href="?format=tar">Download as tar</a><a href="?format=car">Download as CAR</a></nav>`,
  )
}
