import { base64 } from 'multiformats/bases/base64'
import { CID } from 'multiformats/cid'
import type { Route } from '../route.ts'
import { encodeSegment } from '../urls.ts'
import { type Content, type Html, html } from './html.ts'
import { breadcrumbs, page, titleOf } from './page.ts'

/** A block can hold millions of values. */
const MAX_VALUES = 5000
const MAX_TEXT = 2000

/** A dag-cbor or dag-json value, written out as JSON with its links live. */
export function valuePage(route: Route, cid: CID, codec: string, root: unknown): Html {
  let left = MAX_VALUES
  const clipped = (text: string): string => (text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text)

  function render(value: unknown, path: readonly string[]): Content {
    left--
    const link = value instanceof CID ? value : undefined
    if (link !== undefined) {
      const href =
        route.gateway === undefined
          ? clipped(`./${path.map(encodeSegment).join('/')}`)
          : `${route.gateway}/ipfs/${link}`
      return html`<a href="${href}">${`${link}`}</a>`
    }
    if (value instanceof Uint8Array) {
      return html`<span class="soft">${value.length} bytes: ${clipped(base64.baseEncode(value.subarray(0, MAX_TEXT)))}</span>`
    }
    if (typeof value === 'string') return html`<bdi>${JSON.stringify(clipped(value))}</bdi>`
    if (typeof value !== 'object' || value === null) return String(value)
    const list = Array.isArray(value)
    const indent = `\n${'  '.repeat(Math.min(path.length, 32))}`
    const members: Content[] = []
    for (const key of list ? value.keys() : Object.keys(value)) {
      members.push(members.length > 0 && ',', `${indent}  `)
      if (left <= 0) {
        members.push('…')
        break
      }
      const name = clipped(`${key}`)
      members.push(!list && html`<bdi>${JSON.stringify(name)}</bdi>: `)
      members.push(render((value as Record<string, unknown>)[key], [...path, name]))
    }
    return html`${list ? '[' : '{'}${members}${members.length > 0 && indent}${list ? ']' : '}'}`
  }

  return page(
    titleOf(route),
    html`${breadcrumbs(route)}
<p class="soft"><code>${`${cid}`}</code></p>
<pre>${render(root, [])}</pre>
<nav><span class="soft">${codec}</span><a href="?format=raw">Download the block</a><a href="?format=car">Download as CAR</a></nav>`,
  )
}
