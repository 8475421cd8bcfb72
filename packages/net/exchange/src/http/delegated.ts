import { HashloomError, type PeerInfo, type Routing } from '@hashloom/interface'
import { base36 } from 'multiformats/bases/base36'
import { base58btc } from 'multiformats/bases/base58'
import { CID } from 'multiformats/cid'
import * as Digest from 'multiformats/hashes/digest'
import { baseUrl, bodyBytes, bodyChunks, type HttpOptions, request } from './request.ts'

const LIBP2P_KEY = 0x72
const IPNS_PREFIX = '/ipns/'
const IPNS_RECORD = 'application/vnd.ipfs.ipns-record'
/** The IPNS specification's limit. */
const MAX_RECORD = 10 * 1024
const MAX_ANSWER = 4 * 1024 * 1024

/** A client of the Delegated Routing V1 HTTP API. That API has no way to announce, so `provide` is left out. */
export function delegatedRouting(url: string | URL, options: HttpOptions = {}): Routing {
  const base = `${baseUrl(url).replace(/\/routing\/v1$/, '')}/routing/v1`

  async function* peers(path: string, field: string, signal: AbortSignal | undefined): AsyncGenerator<PeerInfo> {
    const headers = { accept: 'application/x-ndjson, application/json' }
    const response = await request(`${base}/${path}`, { headers, signal }, options)
    if (response === undefined) return
    for await (const record of records(response, field)) {
      const { ID: id, Addrs: addresses } = Object(record)
      // Records of other schemas are to be skipped.
      if (typeof id !== 'string') continue
      yield { id, addresses: Array.isArray(addresses) ? addresses.filter((item) => typeof item === 'string') : [] }
    }
  }

  return {
    findProviders: (cid, { signal } = {}) => peers(`providers/${cid.toV1()}`, 'Providers', signal),

    async findPeer(id, { signal } = {}) {
      for await (const { addresses } of peers(`peers/${peerName(id)}`, 'Peers', signal)) return { id, addresses }
      throw new HashloomError('ERR_NOT_FOUND', `${base} does not know the peer ${id}`)
    },

    async *getRecords(key, { signal } = {}) {
      const headers = { accept: IPNS_RECORD }
      const response = await request(`${base}/ipns/${recordName(key)}`, { headers, signal }, options)
      // A router may say "none" with status 200 and another type.
      if (response?.headers.get('content-type')?.startsWith(IPNS_RECORD)) yield await bodyBytes(response, MAX_RECORD)
      else await response?.body?.cancel()
    },

    async putRecord(key, record, { signal } = {}) {
      const init = { method: 'PUT', headers: { 'content-type': IPNS_RECORD }, body: new Uint8Array(record), signal }
      const response = await request(`${base}/ipns/${recordName(key)}`, init, options)
      if (response === undefined) throw new HashloomError('ERR_UNSUPPORTED', `${base} does not take IPNS records`)
      await response.body?.cancel()
    },
  }
}

/** The records of an answer, which is either one JSON object or a JSON line for each. */
async function* records(response: Response, field: string): AsyncGenerator<unknown> {
  const streamed = response.headers.get('content-type')?.includes('ndjson')
  const decoder = new TextDecoder()
  const parse = (text: string): unknown => {
    try {
      return JSON.parse(text)
    } catch (cause) {
      throw new HashloomError('ERR_CORRUPT', `the answer from ${response.url} is not JSON`, { cause })
    }
  }
  let rest = ''
  for await (const chunk of bodyChunks(response, MAX_ANSWER)) {
    const text = decoder.decode(chunk, { stream: true })
    rest += text
    if (!streamed || !text.includes('\n')) continue
    const lines = rest.split('\n')
    rest = lines.pop()!
    for (const line of lines) if (line.trim() !== '') yield parse(line)
  }
  if (rest.trim() === '') return
  const last = parse(rest)
  if (streamed) yield last
  else if (Array.isArray(Object(last)[field])) yield* Object(last)[field]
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
