/**
 * Lists what a running Kubo holds, whatever its datastore. It changes nothing there, and makes Kubo fetch nothing.
 *
 * @module
 */

import { type AbortOptions, HashloomError, messageOf } from '@hashloom/interface'
import { base64pad } from 'multiformats/bases/base64'
import { CID } from 'multiformats/cid'
import { readBlock } from './blockstore.ts'
import { createClient, jsonLines, type KuboOptions } from './client.ts'

/** What Kubo's RPC tells of its repository. It never gives a private key. */
export interface KuboContents {
  /** Its peer id, and the program that it says it is, such as `kubo/0.40.1`. */
  identity(options?: AbortOptions): Promise<{ readonly id: string; readonly agent: string }>
  /** The names and peer ids of its keys, with `self` first. */
  keys(options?: AbortOptions): Promise<{ readonly name: string; readonly id: string }[]>
  /** Its configuration, without the secrets. */
  config(options?: AbortOptions): Promise<Record<string, unknown>>
  /** Every stored block, as a raw CID. */
  cids(options?: AbortOptions): AsyncGenerator<CID, void>
  /** The bytes of a stored block. They are not verified. */
  block(cid: CID, options?: AbortOptions): Promise<Uint8Array>
  /** The recursive pins, then the direct ones. */
  pins(options?: AbortOptions): AsyncGenerator<{ cid: CID; recursive: boolean; name: string }, void>
  /** The root of its mutable file system. */
  filesRoot(options?: AbortOptions): Promise<CID>
  /** The stored IPNS record of a peer id, if it has one. A daemon that runs with `--offline` refuses this. */
  record(id: string, options?: AbortOptions): Promise<Uint8Array | undefined>
}

/** `address` is a URL, or a multiaddr as in Kubo's `api` file. */
export function kuboContents(address: string | URL, settings: KuboOptions = {}): KuboContents {
  const client = createClient(address, settings)
  const failed = (route: string, reason: string): HashloomError =>
    new HashloomError('ERR_REMOTE', `${client.name} failed in ${route}: ${reason}`)

  return {
    async identity({ signal } = {}) {
      const { ID, AgentVersion } = await client.json<{ ID: string; AgentVersion: string }>('id', { signal })
      return { id: ID, agent: AgentVersion }
    },
    async keys({ signal } = {}) {
      const { Keys } = await client.json<{ Keys: { Name: string; Id: string }[] }>('key/list', { signal })
      return Keys.map(({ Name, Id }) => ({ name: Name, id: Id }))
    },
    config: ({ signal } = {}) => client.json('config/show', { signal }),
    async *cids({ signal } = {}) {
      const body = await client.open('refs/local', { signal })
      for await (const { Ref, Err } of jsonLines<{ Ref: string; Err: string }>(body)) {
        if (Err) throw failed('refs/local', Err)
        yield CID.parse(Ref)
      }
    },
    block: (cid, { signal } = {}) => readBlock(client, cid, true, signal),
    async *pins({ signal } = {}) {
      for (const type of ['recursive', 'direct']) {
        const body = await client.open('pin/ls', { options: { type, names: true, stream: true }, signal })
        for await (const { Cid, Name = '' } of jsonLines<{ Cid: string; Name?: string }>(body)) {
          yield { cid: CID.parse(Cid), recursive: type === 'recursive', name: Name }
        }
      }
    },
    async filesRoot({ signal } = {}) {
      const call = { args: ['/'], options: { offline: true }, signal }
      return CID.parse((await client.json<{ Hash: string }>('files/stat', call)).Hash)
    },
    async record(id, { signal } = {}) {
      try {
        const call = { args: [`/ipns/${id}`], options: { offline: true }, signal }
        return base64pad.baseDecode((await client.json<{ Extra: string }>('routing/get', call)).Extra)
      } catch (error) {
        if (/: (datastore: key|routing:) not found$/.test(messageOf(error))) return undefined
        throw error
      }
    },
  }
}
