import type { VNode } from 'preact'
import { brief, count } from '../format.ts'
import { useAction, useLoad } from '../hooks.ts'
import { Card, Row, Rows } from '../parts/layout.tsx'
import { Badge, Name, Problem, Progress, type Tone } from '../parts/text.tsx'
import { call, list } from '../rpc.ts'

interface Mirror {
  readonly folder: string
  readonly drive: string
  readonly mode: string
  readonly state: string
  readonly reason?: string
  readonly peers: readonly string[]
  readonly progress?: { readonly direction: 'push' | 'pull'; readonly done: number; readonly total: number }
  readonly errors: readonly { readonly path: string; readonly message: string }[]
}

const TONES: Readonly<Record<string, Tone>> = { 'up to date': 'good', syncing: 'busy', failed: 'bad' }

/** The folders that the daemon mirrors: all, or those `of` one drive. */
export function Mirrors({ of }: { of?: string }): VNode {
  const mirrors = useLoad(
    async (options) =>
      (await list<Mirror>('drive/mirrors', {}, options)).filter(({ drive }) => drive === (of ?? drive)),
    [],
    1000,
  )
  const { busy, error, run } = useAction(mirrors.reload)

  function row({ folder, mode, state, reason, peers, progress, errors }: Mirror): VNode {
    const verb = state === 'paused' ? 'Resume' : 'Pause'
    const toggle = (): Promise<void> => run(() => call(`drive/mirrors/${verb.toLowerCase()}`, { arg: folder }))
    const title = (
      <>
        <Name text={folder} />
        {reason && (
          <p class="note">
            <Name text={brief(reason)} />
          </p>
        )}
        {progress && (
          <Progress
            {...progress}
            label={`${progress.direction === 'push' ? 'Reading' : 'Writing'} the folder: ${progress.done} of ${progress.total}`}
          />
        )}
        {errors.map(({ path, message }) => (
          <Problem key={path} error={`${path}: ${message}`} />
        ))}
      </>
    )
    const tools = (
      <button type="button" disabled={busy} onClick={toggle}>
        {verb}
      </button>
    )
    return (
      <Row key={folder} icon="directory" title={title} tools={tools}>
        <span>{count(peers.length, 'peer')}</span>
        <Badge text={mode} />
        <Badge tone={TONES[state]} text={state} />
      </Row>
    )
  }
  const none = (
    <>
      None. Add one with{' '}
      <code>
        hashloom drive mirror --detach --drive={of ?? '<drive>'} {'<folder>'}
      </code>
      .
    </>
  )
  return (
    <Card title="Mirrored folders">
      <Problem error={error} />
      <Rows of={mirrors} empty={none}>
        {row}
      </Rows>
    </Card>
  )
}
