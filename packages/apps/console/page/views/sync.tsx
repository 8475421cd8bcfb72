import type { VNode } from 'preact'
import { brief, count, formatSize } from '../format.ts'
import { Card } from '../parts/layout.tsx'
import { Badge, Id, Name, Problem, Progress } from '../parts/text.tsx'

interface Share {
  readonly done: number
  readonly total: number
}

interface Status {
  readonly peers: readonly string[]
  readonly pending: number
  readonly unsent?: number
  readonly reason?: string
  readonly lastError?: string
  readonly progress?: { readonly entries: Share; readonly bytes: Share }
  readonly content?: { readonly problem?: string }
}

/** The answer of `db info`. */
export interface Info {
  readonly address: string
  readonly name: string
  readonly type: string
  readonly access: string
  readonly entries: number
  readonly heads: readonly string[]
  readonly grants: readonly { readonly capability: string; readonly id: string; readonly prefix?: string }[]
  /** The id of this node's person. */
  readonly identity: string
  /** Absent while the daemon is offline. */
  readonly replication?: Status
}

/** A database that is in view, and the passwords that open it. */
export interface Opened {
  readonly info: Info
  readonly keys: Readonly<Record<string, string>>
  onKeys(keys: Opened['keys']): void
}

export function SyncBadge({ status }: { status: Status | undefined }): VNode {
  if (status === undefined) return <Badge text="offline" />
  if (status.pending > 0) return <Badge tone="busy" text={`${status.pending.toLocaleString()} behind`} />
  if (status.peers.length === 0) return <Badge text="no peer" />
  if (status.reason !== undefined) return <Badge tone="bad" text="held up" />
  return status.unsent ? <Badge tone="busy" text="sending" /> : <Badge tone="good" text="in sync" />
}

export function Sync({ info: { entries, heads, replication: status } }: Pick<Opened, 'info'>): VNode {
  const progress = status?.pending ? status.progress : undefined
  return (
    <Card title="Replication">
      <dl>
        <div>
          <dt>Here</dt>
          <dd>
            {count(entries, 'entry', 'entries')}, {count(heads.length, 'head')}
          </dd>
        </div>
        <div>
          <dt>To receive</dt>
          <dd>{status?.pending.toLocaleString() ?? '–'}</dd>
        </div>
        <div>
          <dt>To send</dt>
          <dd>{status?.unsent?.toLocaleString() ?? '–'}</dd>
        </div>
        <div>
          <dt>Peers</dt>
          <dd>{status?.peers.length ? status.peers.map((peer) => <Id key={peer} text={peer} />) : 'none'}</dd>
        </div>
      </dl>
      {progress && (
        <Progress
          {...progress.entries}
          label={`Catching up: ${formatSize(progress.bytes.done)} of ${formatSize(progress.bytes.total)}`}
        />
      )}
      {[status?.reason, status?.lastError && `Latest fault: ${status.lastError}`].map(
        (note) =>
          note && (
            <p key={note} class="note">
              <Name text={brief(note)} />
            </p>
          ),
      )}
      <Problem error={status?.content?.problem} />
    </Card>
  )
}
