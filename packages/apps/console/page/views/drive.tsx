import type { VNode } from 'preact'
import { useRef } from 'preact/hooks'
import { formatSize, isExact } from '../format.ts'
import { linkTo, useAction, useLoad, usePaging } from '../hooks.ts'
import { Card, Crumbs, Row, Rows } from '../parts/layout.tsx'
import { Badge, Name, Problem } from '../parts/text.tsx'
import { type CallOptions, download, list, stream } from '../rpc.ts'
import type { Opened } from './sync.tsx'
import { Unlock } from './unlock.tsx'

interface Entry {
  readonly path: string
  readonly type: 'file' | 'directory' | 'symlink'
  /** Absent in a private drive, whose files cannot be had by their CIDs. */
  readonly cid?: string
  readonly size: number
  readonly target?: string
  readonly conflict: boolean
}

export function driveLink(address: string, tab: 'Files' | 'History', path: string): string {
  return linkTo('drives', { address, tab, path })
}

function EntryRow({ address, entry, label }: { address: string; entry: Entry; label: string }): VNode {
  const { path, type, cid, size, target, conflict } = entry
  const { busy, error, run } = useAction()
  const name = <Name text={target === undefined ? label : `${label} → ${target}`} />
  const title = (
    <>
      {type === 'directory' && isExact(path) ? <a href={driveLink(address, 'Files', path)}>{name}</a> : name}
      <Problem error={error} />
    </>
  )
  const tools = (
    <>
      {type === 'file' && cid && (
        <button type="button" disabled={busy} onClick={() => run(() => download(cid, nameOf(path)))}>
          Download
        </button>
      )}
      {isExact(path) && (
        <a class="button" href={driveLink(address, 'History', path)}>
          Versions
        </a>
      )}
    </>
  )
  return (
    <Row icon={type === 'directory' ? 'directory' : 'file'} title={title} tools={tools}>
      {conflict && <Badge tone="bad" text="conflict" />}
      {type === 'file' && <span>{formatSize(size)}</span>}
    </Row>
  )
}

const nameOf = (path: string): string => path.slice(path.lastIndexOf('/') + 1)

export function DriveFiles({ info: { address, name }, keys, onKeys, path }: Opened & { path: string }): VNode {
  const paging = usePaging()
  const entries = useLoad(
    (options) => list<Entry>('drive/ls', { arg: [address, path], ...keys }, { ...options, limit: paging.shown + 1 }),
    [paging.shown, keys],
  )
  return (
    <Card title={<Crumbs top={name} path={path} link={(each) => driveLink(address, 'Files', each)} />}>
      <Rows of={entries} paging={paging} empty="This folder is empty.">
        {(entry) => <EntryRow key={entry.path} address={address} entry={entry} label={nameOf(entry.path)} />}
      </Rows>
      <Unlock error={entries.error} onKeys={onKeys} />
    </Card>
  )
}

export function Conflicts({ info: { address, heads }, keys }: Opened): VNode {
  const paging = usePaging()
  const now = useRef('')
  now.current = heads.join()
  const found = useRef<{ at: string; entries: Entry[] }>(null)

  /** This lists the whole drive, so it is done again only after a change. */
  async function search(options: CallOptions): Promise<Entry[]> {
    const at = now.current
    if (found.current?.at === at) return found.current.entries
    const entries: Entry[] = []
    for await (const entry of stream<Entry>('drive/ls', { arg: address, recursive: true, ...keys }, options)) {
      if (entry.conflict) entries.push(entry)
    }
    found.current = { at, entries }
    return entries
  }
  const conflicts = useLoad(search, [keys])
  return (
    <Card title="Conflicts">
      {Boolean(conflicts.value?.length) && (
        <p class="note">
          Writers who had not seen each other's changes gave these different contents. To take the other version,
          restore it. To keep the one that shows, remove the copy beside it in a mirrored folder.
        </p>
      )}
      <Rows of={conflicts} paging={paging} empty="There are no conflicts.">
        {(entry) => <EntryRow key={entry.path} address={address} entry={entry} label={entry.path.slice(1)} />}
      </Rows>
    </Card>
  )
}
