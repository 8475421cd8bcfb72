import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { linkTo, useLoad } from '../hooks.ts'
import { Heading } from '../parts/layout.tsx'
import { Badge, Id, Name, Problem } from '../parts/text.tsx'
import { call } from '../rpc.ts'
import { Conflicts, DriveFiles } from './drive.tsx'
import { History } from './history.tsx'
import { Invitations } from './invitations.tsx'
import { Grants, Members } from './members.tsx'
import { Mirrors } from './mirrors.tsx'
import { Records } from './records.tsx'
import { type Info, type Opened, Sync, SyncBadge } from './sync.tsx'
import { Unlock } from './unlock.tsx'

function tabsOf(opened: Opened, path: string): Record<string, VNode> {
  const { info } = opened
  const content: Record<string, VNode> =
    info.type === 'drive'
      ? {
          Files: <DriveFiles key={path} {...opened} path={path} />,
          Conflicts: <Conflicts {...opened} />,
          History: <History key={path} {...opened} path={path} />,
        }
      : { Records: <Records {...opened} /> }
  content.Sync = (
    <>
      <Sync info={info} />
      {info.type === 'drive' && <Mirrors of={info.address} />}
    </>
  )
  if (info.access !== 'members') return { ...content, Writers: <Grants info={info} /> }
  return { ...content, Members: <Members info={info} />, Invitations: <Invitations info={info} /> }
}

/** One database, which may be a drive. */
export function Database({ address, tab, path }: { address: string; tab: string | null; path: string }): VNode {
  const [keys, setKeys] = useState<Opened['keys']>({})
  const { value: opened, error } = useLoad(
    async (options): Promise<Opened> => ({
      info: await call<Info>('db/info', { arg: address, ...keys }, options),
      keys,
      onKeys: setKeys,
    }),
    [keys],
    2000,
  )
  const trouble = (
    <>
      <Problem error={error} />
      <Unlock error={error} onKeys={setKeys} />
    </>
  )
  if (opened === undefined) return error ? trouble : <p class="empty">Loading…</p>

  const { info } = opened
  const tabs = tabsOf(opened, path)
  const names = Object.keys(tabs)
  const current = names.find((name) => name === tab) ?? names[0]!
  const view = info.type === 'drive' ? 'drives' : 'databases'
  return (
    <>
      <Heading title={<Name text={info.name} />}>
        <Badge text={info.type} />
        <SyncBadge status={info.replication} />
        <Id text={address} />
      </Heading>
      {trouble}
      <nav class="tabs" aria-label="Parts of the database">
        {names.map((name) => (
          <a
            key={name}
            href={linkTo(view, { address, tab: name })}
            aria-current={name === current ? 'page' : undefined}
          >
            {name}
          </a>
        ))}
      </nav>
      {tabs[current]}
    </>
  )
}
