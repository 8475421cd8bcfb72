import { bodyChunks } from '@hashloom/http'
import { type BlockSource, HashloomError, LIMITS, type Routing, type SourceFinder } from '@hashloom/interface'
import { Slots, untilAborted } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { concat } from 'uint8arrays/concat'
import { gatewayUrl, isLocalHost } from './addresses.ts'
import { baseUrl, type HttpOptions, request } from './request.ts'

/** A trustless HTTP gateway, as a broker. It asks once: the exchange decides when to ask a busy one again. */
export function gatewayBroker(url: string | URL, options: HttpOptions = {}): BlockSource {
  return gatewaySource(baseUrl(url), 'follow', options)
}

/** Which of the gateways that a router names may be used, and how they are reached. */
export interface RoutedGatewaysOptions extends Pick<HttpOptions, 'fetch'> {
  /**
   * Anybody can claim to provide a block, so by default only https addresses of public hosts are used. With true, plain
   * http and hosts on this machine or a private network are too.
   */
  readonly allowLocal?: boolean | undefined
}

const OVER_HTTP = { transports: ['https', 'http'], protocols: ['transport-ipfs-gateway-http'] }
const MAX_PROVIDERS = 16
/** A server that drips single bytes is not at work. */
const LEAST_ACTIVITY = 512

/** A broker for the gateways that a router names as providers. */
export function routedGateways(routing: Routing, { allowLocal, fetch }: RoutedGatewaysOptions = {}): SourceFinder {
  return {
    name: 'routed gateways',
    async *find(cid, { signal }) {
      const seen = new Set<string>()
      for await (const { addresses } of routing.findProviders?.(cid, { ...OVER_HTTP, signal }) ?? []) {
        const url = addresses
          .map(gatewayUrl)
          .find((url) => url !== undefined && (allowLocal || (url.protocol === 'https:' && !isLocalHost(url.hostname))))
        if (url === undefined || seen.has(url.origin)) continue
        seen.add(url.origin)
        // A redirect could lead where the address was not allowed to.
        yield gatewaySource(url.origin, 'error', { fetch })
        if (seen.size >= MAX_PROVIDERS) return
      }
    },
  }
}

/** Each request at once may take a connection of its own. */
const MAX_REQUESTS = 64

function gatewaySource(base: string, redirect: RequestRedirect, options: HttpOptions): BlockSource {
  const slots = new Slots(MAX_REQUESTS)
  let lastActive = 0

  async function download(cid: CID, signal: AbortSignal | undefined): Promise<Uint8Array> {
    signal?.throwIfAborted()
    const headers = { accept: 'application/vnd.ipld.raw' }
    const response = await request(`${base}/ipfs/${cid.toV1()}?format=raw`, { headers, redirect, signal }, options)
    if (response === undefined) throw new HashloomError('ERR_NOT_FOUND', `${base} does not have block ${cid}`)
    const chunks: Uint8Array[] = []
    let uncounted = 0
    for await (const chunk of bodyChunks(response, {
      limit: LIMITS.blockSize,
      what: `the answer from ${base}`,
      signal,
    })) {
      chunks.push(chunk)
      uncounted += chunk.length
      if (uncounted >= LEAST_ACTIVITY) [lastActive, uncounted] = [Date.now(), 0]
    }
    return concat(chunks)
  }

  return {
    name: base,
    get lastActive() {
      return lastActive
    },
    retrieve: (cid, { signal } = {}) =>
      untilAborted(
        slots.run(() => download(cid, signal)),
        signal,
      ),
  }
}
