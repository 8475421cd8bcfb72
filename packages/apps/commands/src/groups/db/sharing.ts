// What the commands for members, invitations and devices have in common.
import { HashloomError } from '@hashloom/interface'
import type { Member, WithMembers } from '@hashloom/members'
import { withSignal } from '@hashloom/tasks'
import type { CommandContext, Terminal } from '../../context.ts'
import { DAEMON_ADDRESSES } from '../../setup/databases.ts'
import { type AnyDatabase, withDatabase } from './open.ts'

export type MembersDatabase = AnyDatabase & WithMembers

export const PEER_OPTION = {
  peer: { type: 'strings', help: 'A further multiaddr to dial, ending in /p2p/<id>' },
} as const

export const ROLE_HELP = 'keeper, reader, writer, admin or owner'

const HAND_ON_MS = 10_000
const SHORTEST_ID = 6

type Request = Parameters<typeof withDatabase>[0]

export function withMembers<Result>(
  request: Omit<Request, 'options'>,
  work: (db: MembersDatabase) => Promise<Result>,
): Promise<Result> {
  return withDatabase({ ...request, options: {} }, (db) => {
    if (db.access.type === 'members') return work(db as MembersDatabase)
    const advice = "'hashloom db create --access=members' makes one that has"
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(db.name)} has no members; ${advice}`)
  })
}

/**
 * Exchanges entries with the database's peers, for a few seconds at most. Resolves to whether one has all that is here,
 * or to undefined if the database has never had a peer.
 */
export async function handOn(
  db: MembersDatabase,
  { signal, online }: Pick<CommandContext, 'signal' | 'online'>,
): Promise<boolean | undefined> {
  if ((await db.members.peers()).length === 0 && (await db.status()).peers.length === 0) return undefined
  const exchange = (signal: AbortSignal): Promise<void> => db.synced({ mutual: true, signal })
  const sent =
    online &&
    (await withSignal({ signal, timeout: HAND_ON_MS }, exchange).then(
      () => true,
      () => false,
    ))
  signal.throwIfAborted()
  return sent
}

/** The `cli` hook of a command whose change takes effect elsewhere only once a peer has it. */
export async function warnIfUnsent<Value extends { readonly sent?: boolean | undefined }>(request: {
  readonly terminal: Terminal
  run(): AsyncIterable<Value>
  show(value: Value): Promise<void>
}): Promise<void> {
  for await (const value of request.run()) {
    await request.show(value)
    if (value.sent) continue
    request.terminal.warn(
      "hashloom: no peer has this change yet; a daemon passes it on, and so does 'hashloom db sync'\n",
    )
  }
}

/** The one of `ids` that `given` is, or starts. `others` are those that it names in another way. */
export function pick(what: string, given: string, ids: readonly string[], others: readonly string[] = []): string {
  if (ids.includes(given)) return given
  const found = [...new Set([...ids.filter((id) => given.length >= SHORTEST_ID && id.startsWith(given)), ...others])]
  if (found.length === 1) return found[0]!
  const shown = JSON.stringify(given.slice(0, 100))
  if (found.length === 0) throw new HashloomError('ERR_NOT_FOUND', `${shown} names no ${what}`)
  throw new HashloomError('ERR_INVALID', `${shown} names more than one ${what}; give one of ${found.join(', ')}`)
}

/** Anybody can take any name, so one that two have, or that looks like another's id, names neither. */
export function pickMember(members: readonly Member[], given: string): string {
  const named = members.filter(({ name }) => name === given).map(({ id }) => id)
  return pick(
    'member',
    given,
    members.map(({ id }) => id),
    named,
  )
}

/** Where this repository's daemon listens by its configuration, or last did, for a command that runs beside it or before it. */
export async function daemonPlaces({ config, node }: Pick<CommandContext, 'config' | 'node'>): Promise<string[]> {
  const { keys, network, repository } = await node()
  const { id } = await keys.info('self')
  if (network?.id === id) return []
  const list = (key: string): string[] => config.get<string[]>(key) ?? []
  const own = list('Addresses.Announce').length > 0 ? list('Addresses.Announce') : list('Addresses.Swarm')
  const relayed = list('Swarm.RelayClient.StaticRelays').map((relay) => `${relay}/p2p-circuit`)
  const { networkInterfaces } = await import('node:os')
  const hosts = Object.values(networkInterfaces()).flatMap((all = []) => all.filter(({ family }) => family === 'IPv4'))
  const stored = await repository.datastore.get(DAEMON_ADDRESSES)
  const last = new TextDecoder()
    .decode(stored)
    .split('\n')
    .filter((place) => place.endsWith(`/p2p/${id}`))
  const configured = [...relayed, ...list('Addresses.AppendAnnounce'), ...own]
    .filter((place) => !/\/tcp\/0(\/|$)|^\/ip6\/::\//.test(place))
    .flatMap((place) =>
      place.startsWith('/ip4/0.0.0.0/') ? hosts.map(({ address }) => place.replace('0.0.0.0', address)) : place,
    )
    .map((place) => `${place}/p2p/${id}`)
  return [...new Set([...configured.slice(0, 3), ...last.slice(0, 3)])]
}
