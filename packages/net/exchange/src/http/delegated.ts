import { type BodyOptions, bodyBytes, bodyChunks, type RetryOptions, retrying } from '@hashloom/http'
import { HashloomError, type PeerInfo, type ProviderOptions, type Routing } from '@hashloom/interface'
import { decodePieces, decodeText, splitLines } from '@hashloom/text'
import { base36 } from 'multiformats/bases/base36'
import { base58btc } from 'multiformats/bases/base58'
import { CID } from 'multiformats/cid'
import * as Digest from 'multiformats/hashes/digest'
import { baseUrl, type HttpOptions, request } from './request.ts'

const LIBP2P_KEY = 0x72
const IPNS_PREFIX = '/ipns/'
const IPNS_RECORD = 'application/vnd.ipfs.ipns-record'
/** The IPNS specification's limit. */
const MAX_RECORD = 10 * 1024
const MAX_ANSWER = 4 * 1024 * 1024

/** A client of the Delegated Routing V1 HTTP API. That API has no way to announce, so `provide` is left out. */
export function delegatedRouting(url: string | URL, options: HttpOptions & RetryOptions = {}): Routing {
  const base = `${baseUrl(url).replace(/\/routing\/v1$/, '')}/routing/v1`

  const what = `the answer from ${base}`
  const { retries, retryDelay } = options

  async function* peers(path: string, field: string, signal: AbortSignal | undefined): AsyncGenerator<PeerInfo> {
    const headers = { accept: 'application/x-ndjson, application/json' }
    // Up to the first record, since those that have been handed on cannot be taken back.
    const { first, rest } = await retrying(
      async () => {
        const response = await request(`${base}/${path}`, { headers, signal }, options)
        const rest = peersIn(response, field, { limit: MAX_ANSWER, what, signal })
        return { first: await rest.next(), rest }
      },
      { retries, retryDelay, signal },
    )
    try {
      if (!first.done) yield first.value
      yield* rest
    } finally {
      await rest.return()
    }
  }

  return {
    findProviders: (cid, wanted = {}) => peers(`providers/${cid.toV1()}${filters(wanted)}`, 'Providers', wanted.signal),

    async findPeer(id, { signal } = {}) {
      for await (const { addresses } of peers(`peers/${peerName(id)}`, 'Peers', signal)) return { id, addresses }
      throw new HashloomError('ERR_NOT_FOUND', `${base} does not know the peer ${id}`)
    },

    async *getRecords(key, { signal } = {}) {
      const headers = { accept: IPNS_RECORD }
      const record = await retrying(
        async () => {
          const response = await request(`${base}/ipns/${recordName(key)}`, { headers, signal }, options)
          // A router may say "none" with status 200 and another type.
          if (!response?.headers.get('content-type')?.startsWith(IPNS_RECORD))
            return void (await response?.body?.cancel())
          return bodyBytes(response, { limit: MAX_RECORD, what, signal })
        },
        { retries, retryDelay, signal },
      )
      if (record !== undefined) yield record
    },

    async putRecord(key, record, { signal } = {}) {
      const init = { method: 'PUT', headers: { 'content-type': IPNS_RECORD }, body: new Uint8Array(record), signal }
      const response = await retrying(() => request(`${base}/ipns/${recordName(key)}`, init, options), {
        retries,
        retryDelay,
        signal,
      })
      if (response === undefined) throw new HashloomError('ERR_UNSUPPORTED', `${base} does not take IPNS records`)
      await response.body?.cancel()
    },
  }
}

/** Providers from the DHT come with no protocols and may have no addresses, which the API calls `unknown`. */
function filters({ transports, protocols }: ProviderOptions): string {
  const query = Object.entries({ 'filter-addrs': transports, 'filter-protocols': protocols }).flatMap(
    ([name, values]) =>
      values === undefined ? [] : `${name}=${[...values, 'unknown'].map(encodeURIComponent).join()}`,
  )
  return query.length === 0 ? '' : `?${query.join('&')}`
}

async function* peersIn(
  response: Response | undefined,
  field: string,
  body: BodyOptions,
): AsyncGenerator<PeerInfo, void> {
  for await (const record of response === undefined ? [] : records(response, field, body)) {
    const { ID: id, Addrs: addresses } = Object(record)
    // Records of other schemas are to be skipped.
    if (typeof id !== 'string') continue
    yield { id, addresses: Array.isArray(addresses) ? addresses.filter((item) => typeof item === 'string') : [] }
  }
}

/** The records of an answer, which is either one JSON object or a JSON line for each. */
async function* records(response: Response, field: string, body: BodyOptions): AsyncGenerator<unknown> {
  const parse = (text: string): unknown => {
    try {
      return text.trim() === '' ? undefined : JSON.parse(text.trim())
    } catch (cause) {
      throw new HashloomError('ERR_CORRUPT', `${body.what} is not JSON`, { cause })
    }
  }
  if (response.headers.get('content-type')?.includes('ndjson')) {
    const text = decodePieces(bodyChunks(response, body), body.what)
    for await (const line of splitLines(text, { maxLength: body.limit })) yield parse(line)
  } else {
    const list = Object(parse(decodeText(await bodyBytes(response, body), body.what)))[field]
    if (Array.isArray(list)) yield* list
  }
}

function keyName(multihash: Uint8Array): string {
  return CID.createV1(LIBP2P_KEY, Digest.decode(multihash)).toString(base36)
}

function peerName(id: string): string {
  try {
    return keyName(/^[1Q]/.test(id) ? base58btc.baseDecode(id) : CID.parse(id).multihash.bytes)
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(id)} is not a peer id`, { cause })
  }
}

function recordName(key: Uint8Array): string {
  try {
    if (new TextDecoder().decode(key.subarray(0, IPNS_PREFIX.length)) !== IPNS_PREFIX) throw new Error('no prefix')
    return keyName(key.subarray(IPNS_PREFIX.length))
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', 'the key of a record is /ipns/ and then a multihash', { cause })
  }
}
