import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { formatTime } from '../format.ts'
import { onFields, useAction, useLoad, usePaging } from '../hooks.ts'
import { Card, Confirm, Row, Rows } from '../parts/layout.tsx'
import { QrCode } from '../parts/qr.tsx'
import { Badge, Copy, Id, Name, Problem, type Tone } from '../parts/text.tsx'
import { call } from '../rpc.ts'
import type { Opened } from './sync.tsx'

interface Invitation {
  readonly id: string
  readonly role: string
  readonly prefix?: string
  readonly uses: number
  readonly admitted: readonly string[]
  readonly expires: number
  readonly state: string
}

interface Issued {
  readonly invitation: string
  readonly warning?: string
}

/** Where the console of whoever gets the link is, unless they have moved it. */
const THEIR_CONSOLE = 'http://127.0.0.1:5001/webui'
const ROLES = ['writer', 'reader', 'keeper', 'admin', 'owner']
const TERMS = { '7d': 'a week', '24h': 'a day', '1h': 'an hour', '30d': '30 days' }
const TONES: Readonly<Record<string, Tone>> = { open: 'good', overused: 'bad' }

function Handout({ invitation, warning }: Issued): VNode {
  const [page, setPage] = useState(THEIR_CONSOLE)
  // In the fragment, which a browser sends to no server.
  const link = page.trim() === '' ? invitation : `${page.trim().split('#')[0]}#${invitation}`
  return (
    <div class="handout">
      <QrCode text={link} />
      <div>
        <p>Whoever has this can come in, so pass it on privately. It is shown only now.</p>
        {warning && (
          <p class="warning">
            <Name text={`Note: ${warning}`} />
          </p>
        )}
        <label>
          The page that it opens: their console, or your application
          <input type="url" value={page} onInput={(event) => setPage(event.currentTarget.value)} />
        </label>
        <label>
          Link
          <textarea readOnly rows={4} value={link} />
        </label>
        <div class="tools">
          <Copy class="primary" text={link}>
            Copy the link
          </Copy>
          <Copy text={invitation}>Copy the text alone</Copy>
        </div>
      </div>
    </div>
  )
}

export function Invitations({ info: { address } }: Pick<Opened, 'info'>): VNode {
  const paging = usePaging()
  const all = useLoad(async (options) => {
    const { invitations } = await call<{ invitations: Invitation[] }>('db/invitations', { arg: address }, options)
    return invitations.reverse()
  }, [])
  const { busy, error, run } = useAction(all.reload)
  const [issued, setIssued] = useState<Issued>()
  const [withdrawing, setWithdrawing] = useState<string>()

  const invite = onFields((terms) => run(() => call<Issued>('db/invite', { arg: address, ...terms }).then(setIssued)))
  return (
    <>
      <Card title="Invite somebody">
        <form class="fields" onSubmit={invite}>
          <label>
            Role
            <select name="role">
              {ROLES.map((role) => (
                <option key={role}>{role}</option>
              ))}
            </select>
          </label>
          <label>
            People
            <input name="uses" type="number" min={1} defaultValue="1" required />
          </label>
          <label>
            Good for
            <select name="expires">
              {Object.entries(TERMS).map(([value, label]) => (
                <option key={value} value={value}>
                  {label}
                </option>
              ))}
            </select>
          </label>
          <button type="submit" class="primary" disabled={busy}>
            Invite
          </button>
        </form>
        <Problem error={error} />
        {issued && <Handout {...issued} />}
      </Card>
      <Card title="Invitations">
        <Rows of={all} paging={paging} empty="None has been made.">
          {({ id, role, prefix, uses, admitted, expires, state }) => (
            <Row
              key={id}
              title={<Name text={prefix ? `${role} under ${prefix}` : role} />}
              tools={
                state === 'open' && (
                  <button type="button" onClick={() => setWithdrawing(id)}>
                    Withdraw
                  </button>
                )
              }
            >
              {state === 'open' && <span>until {formatTime(expires)}</span>}
              <span>
                {admitted.length} of {uses} used
              </span>
              <Id text={id} />
              <Badge tone={TONES[state]} text={state} />
            </Row>
          )}
        </Rows>
      </Card>
      {withdrawing && (
        <Confirm
          title="Withdraw this invitation?"
          verb="Withdraw"
          work={() => call('db/withdraw', { arg: [address, withdrawing] }).then(all.reload)}
          onClose={() => setWithdrawing(undefined)}
        >
          <p>Those who have come in by it stay members.</p>
        </Confirm>
      )}
    </>
  )
}
