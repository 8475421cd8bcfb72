import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { formatSize, formatTime, isExact, shortId } from '../format.ts'
import { useLoad, usePaging } from '../hooks.ts'
import { Card, Confirm, Crumbs, Row, Rows } from '../parts/layout.tsx'
import { Badge, Name } from '../parts/text.tsx'
import { type CallOptions, call, hasCode, list, stream } from '../rpc.ts'
import { driveLink } from './drive.tsx'
import { membersOf } from './members.tsx'
import type { Opened } from './sync.tsx'

interface Change {
  readonly type: 'file' | 'symlink' | 'directory' | 'removed'
  readonly hash: string
  readonly author: string
  readonly time?: number
  readonly device?: string
  readonly size?: number
  /** Present in the history of a directory. */
  readonly path?: string
}

/** A path, and the entry just after which it was as it is to be again. */
interface Target {
  readonly path: string
  readonly hash: string
}

/** What has happened since, and so what restoring does. */
const UNDOING = { added: 'is removed', removed: 'comes back', changed: 'is replaced' }

function Restore({ info, keys, path, hash, onClose }: Omit<Opened, 'onKeys'> & Target & { onClose(): void }): VNode {
  const paging = usePaging()
  const changes = useLoad(
    (options) =>
      list<{ kind: keyof typeof UNDOING; path: string }>(
        'drive/diff',
        { arg: [info.address, hash], path, ...keys },
        options,
      ),
    [],
  )
  return (
    <Confirm
      title={<Name text={path === '/' ? 'Restore the whole drive?' : `Restore ${path.slice(1)}?`} />}
      verb="Restore"
      disabled={!changes.value?.length}
      work={() => call('drive/restore', { arg: path, drive: info.address, entry: hash, ...keys })}
      onClose={onClose}
    >
      <p>This is a new change, which every peer gets. What it replaces stays in the history.</p>
      <Rows of={changes} paging={paging} empty="It is the same now as it was then.">
        {({ kind, path }) => (
          <Row key={path} title={<Name text={path.slice(1)} />}>
            <Badge tone={kind === 'added' ? 'bad' : 'plain'} text={UNDOING[kind]} />
          </Row>
        )}
      </Rows>
    </Confirm>
  )
}

export function History({ info, keys, path }: Opened & { path: string }): VNode {
  const { address, name, identity } = info
  const paging = usePaging()
  const [cut, setCut] = useState(false)
  const [target, setTarget] = useState<Target>()
  const members = useLoad((options) => membersOf(info, options), [], 30_000)

  async function newest(options: CallOptions): Promise<Change[]> {
    const changes: Change[] = []
    try {
      for await (const change of stream<Change>('drive/history', { arg: [address, path], ...keys }, options)) {
        if (changes.push(change) > paging.shown) break
      }
    } catch (error) {
      if (!hasCode(error, 'ERR_COMPACTED')) throw error
      setCut(true)
    }
    return changes
  }
  const changes = useLoad(newest, [paging.shown, keys])

  function row({ type, hash, author, time, device, size, path: inner }: Change): VNode {
    const own = inner ?? path
    const writer =
      author === identity ? 'you' : (members.value?.find(({ id }) => id === author)?.name ?? shortId(author))
    const tools = (
      <>
        {(type === 'file' || type === 'symlink') && (
          <button type="button" disabled={!isExact(own)} onClick={() => setTarget({ path: own, hash })}>
            Restore
          </button>
        )}
        {inner !== undefined && (
          <button type="button" title="Make the whole folder as it was then" onClick={() => setTarget({ path, hash })}>
            Roll back
          </button>
        )}
      </>
    )
    const icon = type === 'directory' ? 'directory' : 'file'
    return (
      <Row
        key={hash + type + own}
        icon={icon}
        title={<Name text={inner?.slice(path.length).replace(/^\//, '') || path.slice(1)} />}
        tools={tools}
      >
        {type === 'removed' && <Badge tone="bad" text="removed" />}
        {size !== undefined && <span>{formatSize(size)}</span>}
        <span title={author}>
          by <Name text={writer} />
          {device && <Name text={` on ${device}`} />}
        </span>
        {time !== undefined && <span>{formatTime(time)}</span>}
      </Row>
    )
  }
  function close(): void {
    setTarget(undefined)
    changes.reload()
  }
  return (
    <Card title={<Crumbs top={name} path={path} link={(each) => driveLink(address, 'History', each)} />}>
      <Rows of={changes} paging={paging} empty="Nothing has changed here.">
        {row}
      </Rows>
      {cut && <p class="note">The drive has been compacted, so its earlier history is gone.</p>}
      {target && <Restore info={info} keys={keys} {...target} onClose={close} />}
    </Card>
  )
}
