import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { count } from '../format.ts'
import { linkTo, useLoad, usePaging } from '../hooks.ts'
import { Card, Heading, NameFilter, Row, Rows } from '../parts/layout.tsx'
import { Badge, Id, Name } from '../parts/text.tsx'
import { call, hasCode, list } from '../rpc.ts'
import { Mirrors } from './mirrors.tsx'
import { type Info, SyncBadge } from './sync.tsx'

type Listed = Pick<Info, 'address' | 'name' | 'type'>
type View = 'databases' | 'drives'

/** Each question opens a database, so a list asks seldom. */
const EVERY_MS = 15_000

function Item({ view, address, name, type }: Listed & { view: View }): VNode {
  const { value: info, error } = useLoad((options) => call<Info>('db/info', { arg: address }, options), [], EVERY_MS)
  const title = (
    <a href={linkTo(view, { address })}>
      <Name text={name} />
    </a>
  )
  return (
    <Row icon={view === 'drives' ? 'drive' : 'database'} title={title}>
      {info && <span>{count(info.entries, 'entry', 'entries')}</span>}
      <Id text={address} />
      {view === 'databases' && <Badge text={type} />}
      {info?.access === 'members' && <Badge text="members" />}
      {info && !error && <SyncBadge status={info.replication} />}
      {error && (hasCode(error, 'ERR_DECRYPT') ? <Badge text="locked" /> : <Badge tone="bad" text="not opened" />)}
    </Row>
  )
}

/** The databases that are drives, or those that are not. */
export function Catalogue({ view }: { view: View }): VNode {
  const isDrives = view === 'drives'
  const paging = usePaging()
  const [filter, setFilter] = useState('')
  const all = useLoad((options) => list<Listed>('db/list', {}, options), [])
  const value = all.value
    ?.filter(({ type, name }) => (type === 'drive') === isDrives && name.toLowerCase().includes(filter.toLowerCase()))
    .sort((a, b) => a.name.localeCompare(b.name))
  const none = (
    <>
      There are none yet. Make one with <code>hashloom {isDrives ? 'drive share <folder>' : 'db create <name>'}</code>.
    </>
  )
  return (
    <>
      <Heading title={isDrives ? 'Drives' : 'Databases'} />
      <Card title="In this repository" tools={<NameFilter onChange={setFilter} />}>
        <Rows of={{ ...all, value }} paging={paging} empty={filter ? 'None has such a name.' : none}>
          {(each) => <Item key={each.address} view={view} {...each} />}
        </Rows>
      </Card>
      {isDrives && <Mirrors />}
    </>
  )
}
