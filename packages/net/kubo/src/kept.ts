import { hasCode, messageOf } from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import { CID } from 'multiformats/cid'
import { jsonLines, type KuboClient } from './client.ts'

const DAG_PB = 0x70
/** dag-pb, dag-cbor and dag-json. */
const CODECS = [DAG_PB, 0x71, 0x0129]

/**
 * The blocks that Kubo's own users keep, by pins or in its files. `block rm` does not protect them: it ignores the
 * files, and looks for pins under the very CID that it is given, though it removes the block under all.
 */
export class KeptByKubo {
  readonly #client: KuboClient
  readonly #blocks = new Set<string>()
  /** For each root, whether all that is under it is now among the blocks. */
  readonly #walks = new Map<string, boolean>()

  constructor(client: KuboClient) {
    this.#client = client
  }

  /** Also true if that cannot be told, because Kubo lacks part of what it keeps. */
  async has(cid: CID, signal: AbortSignal | undefined): Promise<boolean> {
    // The roots are listed each time, since a user may add one while a collection runs.
    for (const root of await this.#roots(signal)) {
      if (!this.#walks.has(root)) this.#walks.set(root, await this.#walk(root, signal))
      if (!this.#walks.get(root)) return true
    }
    if (this.#blocks.has(blockKey(cid))) return true
    const aliases = CODECS.map((code): CID => CID.createV1(code, cid.multihash))
    if (cid.multihash.code === 0x12 && cid.multihash.size === 32) aliases.push(aliases[0]!.toV0())
    return (await Promise.all(aliases.map((alias) => this.#isPinnedDirectly(alias, signal)))).includes(true)
  }

  async #roots(signal: AbortSignal | undefined): Promise<string[]> {
    const files = await this.#client.json<{ Hash: string }>('files/stat', { args: ['/'], signal })
    const pins = await this.#client.open('pin/ls', { options: { type: 'recursive', stream: true }, signal })
    const roots = [files.Hash]
    for await (const { Cid } of jsonLines<{ Cid: string }>(pins)) roots.push(Cid)
    return roots
  }

  async #walk(root: string, signal: AbortSignal | undefined): Promise<boolean> {
    const options = { recursive: true, unique: true, offline: true }
    this.#blocks.add(blockKey(CID.parse(root)))
    try {
      const refs = await this.#client.open('refs', { args: [root], options, signal })
      for await (const { Ref, Err } of jsonLines<{ Ref: string; Err: string }>(refs)) {
        if (Err) return false
        this.#blocks.add(blockKey(CID.parse(Ref)))
      }
    } catch (error) {
      if (hasCode(error, 'ERR_NOT_FOUND')) return false
      throw error
    }
    return true
  }

  async #isPinnedDirectly(cid: CID, signal: AbortSignal | undefined): Promise<boolean> {
    try {
      await this.#client.call('pin/ls', { args: [String(cid)], options: { type: 'direct', offline: true }, signal })
      return true
    } catch (error) {
      if (/not pinned/.test(messageOf(error))) return false
      throw error
    }
  }
}
