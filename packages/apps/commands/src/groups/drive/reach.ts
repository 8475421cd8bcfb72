import { setTimeout as sleep } from 'node:timers/promises'
import { hasCode, messageOf, type Network } from '@hashloom/interface'
import type { CommandContext } from '../../context.ts'
import { escapeControls } from '../../text.ts'
import { type DriveTarget, openDrive } from './open.ts'

const LOOK_MS = 500
const MAX_REDIAL_MS = 10_000
/** A mirror that has just started, or whose peer is restarting, gets this long before it says that it is alone. */
const ALONE_MS = 3000

/** Whom a drive is replicated with. */
export interface Reach {
  readonly peers: readonly string[]
  /** Why there is nobody. */
  readonly reason?: string | undefined
}

/** Dials each address again whenever its peer is gone, until the signal aborts. */
export function stayConnected(network: Network | undefined, addresses: readonly string[], signal: AbortSignal): void {
  async function dial(address: string): Promise<never> {
    const options = { signal: AbortSignal.any([signal]) }
    for (let pause = LOOK_MS; ; await sleep(pause, undefined, options)) {
      const id = await network!.connect(address, options).catch(() => undefined)
      pause = id === undefined ? Math.min(2 * pause, MAX_REDIAL_MS) : LOOK_MS
      while (id !== undefined && network!.peers().includes(id)) await sleep(LOOK_MS, undefined, options)
    }
  }
  // They end only by being aborted.
  if (network) for (const address of addresses) dial(address).catch(() => {})
}

/** Holds a drive open where the network is, and dials its peers whenever they are gone. Yields each change. */
export async function* watchReach(
  context: CommandContext,
  { peer = [], ...target }: DriveTarget,
): AsyncGenerator<Reach> {
  const { signal } = context
  const { network } = await context.node()
  const drive = await openDrive(context, { ...target, create: false })
  const ended = new AbortController()

  try {
    stayConnected(network, peer, AbortSignal.any([signal, ended.signal]))
    for (let last = ''; ; await sleep(LOOK_MS, undefined, { signal })) {
      const { peers, reason } = await drive.status()
      const reach = peers.length > 0 ? { peers } : { peers, reason }
      if (JSON.stringify(reach) !== last) yield reach
      last = JSON.stringify(reach)
    }
  } finally {
    ended.abort()
    await drive.close()
  }
}

/** Calls `watch` again whenever it ends, as it does when the daemon stops, and says when the last peer goes or one comes. */
export async function reportReach(
  watch: () => AsyncIterable<Reach>,
  warn: (text: string) => void,
  signal: AbortSignal,
): Promise<void> {
  let said: string | undefined
  let timer: ReturnType<typeof setTimeout> | undefined

  function show({ peers, reason = 'none has the drive' }: Reach): void {
    clearTimeout(timer)
    if (peers.length > 0) {
      if (said !== undefined) warn('A peer is there again\n')
      said = undefined
    } else if (said !== reason && !signal.aborted) {
      timer = setTimeout(() => {
        said = reason
        warn(`No peer: ${escapeControls(reason)}. Changes stay here until there is one\n`)
      }, ALONE_MS).unref()
    }
  }

  for (let failure = ''; !signal.aborted; await sleep(2 * LOOK_MS, undefined, { signal }).catch(() => {})) {
    let reason = 'the daemon has stopped'
    try {
      for await (const reach of watch()) {
        failure = ''
        show(reach)
      }
    } catch (error) {
      if (!hasCode(error, 'ERR_UNREACHABLE') && !hasCode(error, 'ERR_CLOSED')) reason = messageOf(error)
    }
    if (reason !== failure) show({ peers: [], reason })
    failure = reason
  }
  clearTimeout(timer)
}
