import type { ContentStatus, ReplicationStatus } from '@hashloom/interface'
import type { Context } from '../context.ts'
import type { Peer } from './peer.ts'
import type { Roster } from './roster.ts'
import { refusalText, standingOf, unavailableText } from './standing.ts'

export async function statusOf(
  context: Context,
  roster: Roster,
  lastError: string | undefined,
): Promise<ReplicationStatus> {
  const { replica, progress, retryDelay } = context
  const peers = roster.all()
  const { length, staged } = await replica.stat()
  const unknown = new Set<string>()
  let [behind, unsent] = [0, 0]
  let reason: string | undefined
  for (const peer of peers.filter(({ ignored }) => !ignored)) {
    const standing = await standingOf(replica, peer.heads ?? [])
    for (const hash of standing.unknown) unknown.add(hash)
    if (standing.open.length > 0) behind = Math.max(behind, (peer.length ?? 0) - length)
    if (peer.member) unsent = Math.max(unsent, length - (peer.length ?? length))
    if (standing.refused[0]) reason ??= refusalText(standing.refused[0])
    else if (standing.open.length > 0 || !peer.heads) reason ??= peer.trouble
    reason ??= declinedText(peer) ?? (peer.content?.code && contentProblem(peer))
  }
  // One that refuses this node matters only if no other serves it.
  if (peers.every(({ refusal, member }) => refusal || !member)) reason ??= peers.map(refusedText).find(Boolean)

  if (performance.now() - progress.active > retryDelay) {
    // A fetch takes its whole timeout to fail, and the cause is worth knowing before that.
    const [missing] = staged > 0 ? await replica.missing({ limit: 1 }) : []
    if (missing) reason ??= unavailableText(missing)
  }
  const members = peers.filter(({ member }) => member)
  if (members.length === 0 && roster.exchanges.size === 0) {
    const nobody = nobodyText(context, roster)
    reason = reason ? `${nobody}, and ${reason}` : nobody
  } else if (members.length === 0 && behind === 0) reason ??= 'no peer has proved that it is a member'
  else if (peers.every(({ heads, link }) => !heads && link !== 'hashloom')) {
    reason ??= 'no peer on the topic has announced its heads'
  }

  const amounts = await progress.read(Math.max(staged + unknown.size, behind))
  const content = await contentOf(context, members)
  return {
    peers: members.map(({ id }) => id),
    pending: amounts.entries.total - amounts.entries.done,
    progress: amounts,
    received: progress.received,
    unsent,
    ...(content && { content }),
    lastError,
    reason,
  }
}

function nobodyText({ network, replica, hooks }: Context, roster: Roster): string {
  if (network.peers?.().length === 0) return 'no peer is connected'
  const nobody = hooks?.guard ? `no connected peer has ${replica.address}` : `nobody is on the topic ${replica.address}`
  const fault = roster.place.holder.fault()
  return fault ? `${nobody}, and ${fault}` : nobody
}

export function refusedText({ id, refusal }: Peer): string | undefined {
  if (!refusal) return undefined
  return `${id} ${refusal.code === 'ERR_DENIED' ? 'does not let this node read' : 'cannot open the database'}: ${refusal.reason}`
}

export function declinedText({ id, declined }: Peer): string | undefined {
  return declined && `${id} does not take this node's entries: ${declined.reason}`
}

/** Why a peer that is to keep content cannot. One that cannot even open the database is taken for such a peer. */
export function contentProblem(peer: Peer): string | undefined {
  if (peer.refusal && peer.refusal.code !== 'ERR_DENIED') return refusedText(peer)
  return peer.content?.problem && `${peer.id} cannot keep the content: ${peer.content.problem}`
}

async function contentOf({ keeper }: Context, members: readonly Peer[]): Promise<ContentStatus | undefined> {
  const own = await keeper?.report()
  const keepers = members.filter((peer) => peer.content || contentProblem(peer))
  if (!own && keepers.length === 0) return undefined
  return {
    keepers: keepers.map(({ id }) => id),
    unsent: Math.max(0, ...keepers.map(({ content }) => content?.lacking ?? 0)),
    pending: own?.lacking ?? 0,
    problem: own?.problem ?? keepers.map(contentProblem).find(Boolean),
  }
}
