import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import { linkTo, onFields, useAction } from '../hooks.ts'
import { Card, Heading } from '../parts/layout.tsx'
import { Name, Problem } from '../parts/text.tsx'
import { stream } from '../rpc.ts'

interface Step {
  readonly state: string
  readonly reason?: string
  readonly address?: string
  readonly type?: string
}

/** What an invitation's link opens. Any site can open such a link, so nothing is dialled until the user says so. */
export function Join({ invitation }: { invitation: string }): VNode {
  const { busy, error, run } = useAction()
  const [reason, setReason] = useState<string>()

  async function join(name: string | undefined): Promise<void> {
    for await (const { state, reason, address, type } of stream<Step>('db/join', { arg: invitation, name })) {
      setReason(reason)
      // Replaced, so that going back does not lead to the secret.
      if (state === 'joined') location.replace(linkTo(type === 'drive' ? 'drives' : 'databases', { address }))
    }
  }
  return (
    <>
      <Heading title="An invitation" />
      <Card title="Join with this node">
        <p>
          This node will dial the addresses in the invitation, become a member, and keep a copy of the database or the
          drive. Join only if you know who sent it.
        </p>
        <form class="fields" onSubmit={onFields(({ name }) => run(() => join(name || undefined)))}>
          <label class="wide">
            What the members are to call you
            <input name="name" />
          </label>
          <button type="submit" class="primary" disabled={busy}>
            {busy ? 'Joining…' : 'Join'}
          </button>
        </form>
        {busy && reason && (
          <p class="note">
            <Name text={reason} />
          </p>
        )}
        <Problem error={error} />
      </Card>
    </>
  )
}
