import type { UniqueSettings } from '@hashloom/database/hosting'
import { type Card, deviceKeys, readCard } from '@hashloom/identity/card'
import { type AccessContext, HashloomError, type Identity, type Wanted } from '@hashloom/interface'

/** The block that the manifest names. */
export interface Settings {
  readonly type: 'members'
  /** The card of the device that made the database. Its person is the first owner. */
  readonly founder: Uint8Array
  /** Random, so that nobody can work the address out. */
  readonly nonce: Uint8Array
  readonly public: boolean
}

export const uniqueSettings: UniqueSettings = {
  async settings({ identity, options }, nonce): Promise<Settings> {
    const { card } = await deviceKeys(identity, { name: options.ownerName as string | undefined })
    return { type: 'members', founder: card, nonce, public: isPublic(options) }
  },
  async isOwn(settings, { identity, options }) {
    const found = await readSettings(settings, 'a database')
    return found.founder.id === identity.id && found.isPublic === isPublic(options)
  },
}

/** Whether `signer` is a device that holds the root key of the first owner, as the card in `proof` shows. */
export async function isFounder(
  { settings, address }: Pick<AccessContext, 'settings' | 'address'>,
  signer: Identity,
  proof: unknown,
): Promise<boolean> {
  const { founder } = await readSettings(settings, address)
  const card = proof instanceof Uint8Array ? await readCard(proof).catch(() => undefined) : undefined
  return card?.holdsRoot === true && card.id === founder.id && card.publicKey === signer.publicKey
}

/** They may come from anybody. */
export async function readSettings(settings: unknown, address: string): Promise<{ founder: Card; isPublic: boolean }> {
  const { founder, public: isPublic } = (settings ?? {}) as Partial<Settings>
  const card = founder instanceof Uint8Array ? await readCard(founder).catch(() => undefined) : undefined
  if (card && typeof isPublic === 'boolean') return { founder: card, isPublic }
  throw new HashloomError('ERR_CORRUPT', `the settings of ${address} do not name its first owner by a valid card`)
}

function isPublic({ public: given = false }: Wanted['options']): boolean {
  if (typeof given === 'boolean') return given
  throw new HashloomError('ERR_INVALID', 'public is true or false')
}
