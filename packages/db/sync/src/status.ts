import type { ReplicationStatus } from '@hashloom/interface'
import type { Context } from './context.ts'
import type { Peer } from './peer.ts'
import { refusalText, standingOf, unavailableText } from './standing.ts'

export async function statusOf(
  { replica, network, progress, retryDelay }: Context,
  peers: readonly Peer[],
  lastError: string | undefined,
): Promise<ReplicationStatus> {
  const { length, staged } = await replica.stat()
  const members = peers.filter(({ member }) => member)
  const unknown = new Set<string>()
  let [behind, unsent] = [0, 0]
  let reason: string | undefined
  for (const peer of peers) {
    const standing = await standingOf(replica, peer.heads ?? [])
    for (const hash of standing.unknown) unknown.add(hash)
    if (standing.open.length > 0) behind = Math.max(behind, (peer.length ?? 0) - length)
    if (peer.member) unsent = Math.max(unsent, length - (peer.length ?? length))
    if (standing.refused[0]) reason ??= refusalText(standing.refused[0])
    else if (standing.open.length > 0 || !peer.heads) reason ??= peer.trouble
  }

  if (performance.now() - progress.active > retryDelay) {
    // A fetch takes its whole timeout to fail, and the cause is worth knowing before that.
    const [missing] = staged > 0 ? await replica.missing({ limit: 1 }) : []
    if (missing) reason ??= unavailableText(missing)
  }
  if (members.length === 0) {
    const nobody = network.peers?.().length === 0 ? 'no peer is connected' : `nobody is on the topic ${replica.address}`
    reason = reason ? `${nobody}, and ${reason}` : nobody
  } else if (peers.every(({ heads }) => !heads)) reason ??= 'no peer on the topic has announced its heads'
  return {
    peers: members.map(({ id }) => id),
    pending: Math.max(staged + unknown.size, behind),
    received: progress.received,
    unsent,
    lastError,
    reason,
  }
}
