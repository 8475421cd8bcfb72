import { useRef } from 'preact/hooks'
import { type Loading, useLoad } from './hooks.ts'
import { type CallOptions, call, hasCode } from './rpc.ts'

const EVERY_MS = 2000
const KEPT_S = 15 * 60

export interface Connection {
  readonly Peer: string
  readonly Addr: string
}

/** The node's figures at one time. Those of the network are absent if it has none. */
export interface Sample {
  readonly time: number
  readonly peers: number
  readonly bandwidth: { TotalIn: number; TotalOut: number; RateIn: number; RateOut: number } | undefined
  readonly storage: { RepoSize: number; StorageMax: number }
}

/** A daemon may be offline, or use another's network. */
export function withoutNetwork(error: unknown): undefined {
  if (hasCode(error, 'ERR_OFFLINE', 'ERR_UNSUPPORTED')) return undefined
  throw error
}

async function takeSample(options: CallOptions): Promise<Sample> {
  const [swarm, bandwidth, storage] = await Promise.all([
    call<{ Peers: Connection[] | null }>('swarm/peers', {}, options).catch(withoutNetwork),
    call<Sample['bandwidth']>('stats/bw', {}, options).catch(withoutNetwork),
    call<Sample['storage']>('repo/stat', { 'size-only': true }, options),
  ])
  return { time: Date.now() / 1000, peers: new Set(swarm?.Peers?.map(({ Peer }) => Peer)).size, bandwidth, storage }
}

/** The samples of the last quarter of an hour, oldest first. The daemon keeps none, so they begin when the page opens. */
export function useSamples(): Loading<readonly Sample[]> {
  const kept = useRef<readonly Sample[]>([])
  async function load(options: CallOptions): Promise<readonly Sample[]> {
    const sample = await takeSample(options)
    kept.current = [...kept.current.filter(({ time }) => time > sample.time - KEPT_S && time < sample.time), sample]
    return kept.current
  }
  return useLoad(load, [], EVERY_MS)
}
