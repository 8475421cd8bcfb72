import type { VNode } from 'preact'
import { count } from '../format.ts'
import { useLoad, usePaging } from '../hooks.ts'
import { Card, Row, Rows } from '../parts/layout.tsx'
import { Badge, Id, Name } from '../parts/text.tsx'
import { type CallOptions, call } from '../rpc.ts'
import type { Info, Opened } from './sync.tsx'

export interface Member {
  readonly id: string
  readonly role: string
  readonly name?: string
  readonly prefix?: string
  readonly devices: readonly string[]
  readonly unconfirmed?: readonly string[]
}

export async function membersOf({ address, access }: Info, options: CallOptions): Promise<Member[]> {
  if (access !== 'members') return []
  return (await call<{ members: Member[] }>('db/members', { arg: address }, options)).members
}

export function Members({ info }: Pick<Opened, 'info'>): VNode {
  const paging = usePaging()
  const members = useLoad((options) => membersOf(info, options), [])
  return (
    <Card title="Members">
      <Rows of={members} paging={paging} empty="The list of members has not arrived yet.">
        {({ id, role, name, prefix, devices, unconfirmed }) => (
          <Row key={id} icon="person" title={name ? <Name text={name} /> : <span class="note">no name</span>}>
            {id === info.identity && <Badge tone="good" text="you" />}
            {Boolean(unconfirmed?.length) && <Badge tone="busy" text="awaits confirmation" />}
            {prefix && <Name text={`under ${prefix}`} />}
            <span>{count(devices.length, 'device')}</span>
            <Id text={id} />
            <Badge text={role} />
          </Row>
        )}
      </Rows>
    </Card>
  )
}

/** Who may write to a database that has no members. */
export function Grants({ info }: Pick<Opened, 'info'>): VNode {
  const paging = usePaging()
  return (
    <Card title="Writers">
      <Rows of={{ value: info.grants }} paging={paging} empty="Its access controller lists nobody.">
        {({ id, capability, prefix }) => (
          <Row key={capability + id + prefix} icon="person" title={id === '*' ? 'anyone' : <Id text={id} />}>
            {id === info.identity && <Badge tone="good" text="you" />}
            {prefix && <Name text={`under ${prefix}`} />}
            <Badge text={capability} />
          </Row>
        )}
      </Rows>
    </Card>
  )
}
