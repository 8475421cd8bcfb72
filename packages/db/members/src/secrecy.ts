import { HashloomError, type Secrecy } from '@hashloom/interface'
import type { Core } from './core.ts'
import { headerOf } from './keys/epoch.ts'
import { clearLinks } from './keys/links.ts'

/** How the database reads and writes the payloads of a private one. */
export function secrecyOf(core: Core): Secrecy {
  const { keys, address } = core
  const decrypt = (bytes: Uint8Array): Promise<Uint8Array> => keys.decrypt(bytes)
  const has = (epoch: string): boolean => keys.ring.get(epoch) !== undefined

  return {
    cipher: { decrypt, encrypt: () => Promise.reject(new HashloomError('ERR_INVALID', 'no epoch was chosen')) },
    keyed: () => keys.ring.size > 0,
    refresh: (state) => keys.held(state),
    links: ({ ciphertext }) => (ciphertext && headerOf(ciphertext)?.links) ?? [],

    async *prepare(state, identity) {
      const roster = await core.roster(state)
      if (!roster.seat(identity.id, identity.publicKey)) yield* core.recover(state, identity)
      const epoch = keys.chosen(roster) ?? (yield* keys.writable(state, identity, 'writer'))
      return (operation) => ({ encrypt: (bytes) => epoch.encrypt(bytes, clearLinks(operation)), decrypt })
    },

    async defer({ hash, ciphertext, author }, state, waiting) {
      if (ciphertext === undefined) return
      const prefixes = (await core.roster(state)).history(author).grants.map(({ control }) => control.prefix)
      for (const bytes of [ciphertext, ...prefixes]) {
        const epoch = bytes instanceof Uint8Array ? headerOf(bytes)!.epoch : undefined
        if (epoch !== undefined && !has(epoch)) await waiting.set(`${epoch} ${hash}`, true)
      }
    },

    async *due(waiting) {
      const firstAfter = async (gt: string): Promise<string | undefined> => {
        for await (const { key } of waiting.range({ gt, limit: 1 })) return key
        return undefined
      }
      for (let first = await firstAfter(''); first !== undefined; ) {
        const epoch = first.split(' ')[0]!
        const rows: string[] = []
        if (await keys.epoch(epoch)) for await (const { key } of waiting.range({ prefix: `${epoch} ` })) rows.push(key)
        for (const key of rows) yield { key, hash: key.slice(epoch.length + 1) }
        first = await firstAfter(`${epoch}!`)
      }
    },

    async obstacle(state, { id }) {
      if ((await core.roster(state)).person(id)?.role !== 'keeper') return keys.ring.fault
      return new HashloomError('ERR_DECRYPT', `this node is a keeper of ${address}, and a keeper has no key to read it`)
    },
  }
}
