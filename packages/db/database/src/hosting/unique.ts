// Databases whose address holds a random value. Their names cannot be turned into addresses, so they are looked up.
import { decodeValue, encodeValue } from '@hashloom/entry'
import type { Located, Locator, Wanted } from '@hashloom/interface'
import { checkedBlock } from '@hashloom/log/stored'
import { equals } from 'multiformats/bytes'
import { parseAddress } from '../manifest/address.ts'
import { ambiguous, catalogRecord, namePrefix } from '../manifest/catalog.ts'
import { accessOf, decodeManifest, draftDatabase } from '../manifest/manifest.ts'

const NONCES = 'db/nonce/'

/** What the controller knows of the block that the manifest names. */
export interface UniqueSettings {
  /** Its value for a new database. `nonce` is 32 random bytes. */
  settings(wanted: Wanted, nonce: Uint8Array): Promise<unknown>
  /** Whether this person made a database with these settings, and with these options. */
  isOwn(settings: unknown, wanted: Wanted): Promise<boolean>
}

/** Makes the `locate` of a controller whose databases are found by name in the repository of those who made them. */
export function uniqueLocator(own: UniqueSettings): Locator {
  return async (wanted) => (await find(own, wanted)) ?? (wanted.create ? draft(own, wanted) : undefined)
}

/** The addresses of the databases in the repository that have this name, type and controller, whoever made them. */
export async function namesakes(wanted: Wanted): Promise<string[]> {
  if (typeof wanted.name !== 'string') return []
  const { datastore } = wanted.repository
  const prefix = namePrefix(wanted.name)
  const found: string[] = []
  for await (const { key } of datastore.range({ prefix })) {
    const { address, name, type, access } = (await catalogRecord(datastore, key.slice(prefix.length))) ?? {}
    if (name === wanted.name && type === wanted.type && access === wanted.access) found.push(address!)
  }
  return found
}

async function find(own: UniqueSettings, wanted: Wanted): Promise<Located | undefined> {
  const { blocks } = wanted.repository
  const found: string[] = []
  for (const address of await namesakes(wanted)) {
    const manifest = decodeManifest(await checkedBlock(blocks, parseAddress(address).hash), address)
    if (!equals(encodeValue(manifest.meta ?? null), encodeValue(wanted.options.meta ?? null))) continue
    if (await own.isOwn(decodeValue(await checkedBlock(blocks, accessOf(manifest).hash)), wanted)) found.push(address)
  }
  if (found.length > 1) throw ambiguous(wanted.name, found)
  return found.length > 0 ? { address: found[0]!, blocks: [] } : undefined
}

/** The random value is stored until the database is, so that two opens at once make the same one. */
async function draft(own: UniqueSettings, wanted: Wanted): Promise<Located> {
  const { repository, name, type, access, identity, options } = wanted
  const withNonce = (nonce: Uint8Array): ReturnType<typeof draftDatabase> =>
    draftDatabase({
      ...{ name, type, meta: options.meta, write: [identity.id] },
      access: { type: access, create: async ({ block }) => block(await own.settings(wanted, nonce)) },
    })
  const key = NONCES + (await withNonce(new Uint8Array())).address
  const done = (): Promise<unknown> => repository.commit({ changes: [{ key, value: undefined }] })
  const value = crypto.getRandomValues(new Uint8Array(32))
  await repository.commit({ conditions: [{ key, value: undefined }], changes: [{ key, value }] })
  const nonce = (await repository.datastore.get(key)) ?? value
  // The other open may have finished meanwhile.
  return { ...((await find(own, wanted)) ?? (await withNonce(nonce))), done }
}
