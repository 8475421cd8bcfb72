// Databases whose address holds a random value. Their names cannot be turned into addresses, so they are looked up.
import { decodeValue, encodeValue } from '@hashloom/entry'
import { HashloomError, type Repository, type UniqueControllerType, type UniqueDraft } from '@hashloom/interface'
import { checkedBlock } from '@hashloom/log/stored'
import { equals } from 'multiformats/bytes'
import { parseAddress } from './address.ts'
import { catalogRecords } from './catalog.ts'
import { accessOf, type DraftOptions, decodeManifest, draftDatabase } from './manifest.ts'

const NONCES = 'db/nonce/'

export interface UniqueOptions extends Pick<DraftOptions, 'name' | 'type' | 'meta'>, Omit<UniqueDraft, 'nonce'> {
  readonly access: UniqueControllerType
}

/** The address of the database that this person has made with these options, if it is in the repository. */
export async function findOwn({ datastore, blocks }: Repository, options: UniqueOptions): Promise<string | undefined> {
  const found: string[] = []
  for (const { address, name, type, access } of await catalogRecords(datastore)) {
    if (name !== options.name || type !== options.type || access !== options.access.type) continue
    const manifest = decodeManifest(await checkedBlock(blocks, parseAddress(address).hash), address)
    if (!equals(encodeValue(manifest.meta ?? null), encodeValue(options.meta ?? null))) continue
    const settings = decodeValue(await checkedBlock(blocks, accessOf(manifest).hash))
    if (await options.access.unique!.isOwn(settings, options)) found.push(address)
  }
  if (found.length > 1) throw ambiguous(options.name, found)
  return found[0]
}

export function ambiguous(name: string, addresses: readonly string[]): HashloomError {
  const choice = `give one of their addresses: ${addresses.join(', ')}`
  return new HashloomError('ERR_INVALID', `${addresses.length} databases are named ${JSON.stringify(name)}; ${choice}`)
}

/** Drafts a new one. Its random value is stored until `done`, so that two opens at once make the same database. */
export async function draftUnique(
  repository: Repository,
  options: UniqueOptions,
): Promise<Awaited<ReturnType<typeof draftDatabase>> & { done(): Promise<unknown> }> {
  const { type, unique } = options.access
  const draft = (nonce: Uint8Array): ReturnType<typeof draftDatabase> =>
    draftDatabase({
      ...options,
      write: [options.identity.id],
      access: { type, create: async ({ block }) => block(await unique!.settings({ ...options, nonce })) },
    })
  const key = NONCES + (await draft(new Uint8Array())).address
  const done = (): Promise<unknown> => repository.commit({ changes: [{ key, value: undefined }] })
  const value = crypto.getRandomValues(new Uint8Array(32))
  await repository.commit({ conditions: [{ key, value: undefined }], changes: [{ key, value }] })
  const nonce = (await repository.datastore.get(key)) ?? value
  // The other open may have finished meanwhile.
  const address = await findOwn(repository, options)
  return { ...(address ? { address, blocks: [] } : await draft(nonce)), done }
}
