import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { shortId, visible } from '../format.ts'
import { useLoad, usePaging } from '../hooks.ts'
import { Card, Rows } from '../parts/layout.tsx'
import { Name } from '../parts/text.tsx'
import { list, type Params } from '../rpc.ts'
import type { Opened } from './sync.tsx'
import { Unlock } from './unlock.tsx'

interface Item {
  readonly hash?: string
  readonly key?: string | number | null
  readonly value?: unknown
}

const PREVIEW = 300
const KEYED = ['keyvalue', 'documents', 'collection']

function questionOf(type: string, prefix: string, limit: number): [route: string, Params] {
  if (KEYED.includes(type)) return ['db/ls', { limit, prefix: prefix || undefined }]
  if (type === 'events' || type === 'feed') return ['db/ls', { limit, reverse: true }]
  // A type that has no listing of its own shows its entries.
  return type === 'counter' ? ['db/get', {}] : ['db/log', { limit }]
}

/** A value may have megabytes, so the whole is laid out only when it is asked for. */
function Folded({ item: { hash, key, value = null } }: { item: Item }): VNode {
  const [open, setOpen] = useState(false)
  return (
    <li class="record">
      <details onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>
          <Name text={String(key ?? shortId(hash ?? 'value'))} />
          <code>{visible(JSON.stringify(value).slice(0, PREVIEW))}</code>
        </summary>
        {open && <pre>{JSON.stringify(value, null, 2).replace(/.+/g, visible)}</pre>}
      </details>
    </li>
  )
}

export function Records({ info, keys, onKeys }: Opened): VNode {
  const paging = usePaging()
  const [prefix, setPrefix] = useState('')
  const [route, params] = questionOf(info.type, prefix, paging.shown + 1)
  const items = useLoad(
    (options) => list<Item>(route, { arg: info.address, ...params, ...keys }, options),
    [prefix, paging.shown, keys],
  )
  const filter = KEYED.includes(info.type) && (
    <input
      type="search"
      aria-label="Keys that start with"
      placeholder="Keys that start with"
      onInput={(event) => setPrefix(event.currentTarget.value)}
    />
  )
  return (
    <Card title="Records" tools={filter}>
      <Rows of={items} paging={paging} empty={prefix ? 'No key starts so.' : 'There are no records.'}>
        {(item) => <Folded key={filter ? JSON.stringify(item.key) : item.hash} item={item} />}
      </Rows>
      <Unlock error={items.error} onKeys={onKeys} />
    </Card>
  )
}
