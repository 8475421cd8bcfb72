import { type Card, deviceKeys, readCard } from '@hashloom/identity/card'
import { type AccessContext, HashloomError, type Identity, type UniqueDraft } from '@hashloom/interface'

/** The block that the manifest names. */
export interface Settings {
  readonly type: 'members'
  /** The card of the device that made the database. Its person is the first owner. */
  readonly founder: Uint8Array
  /** Random, so that nobody can work the address out. */
  readonly nonce: Uint8Array
  readonly public: boolean
}

export async function draftSettings({ identity, nonce, options }: UniqueDraft): Promise<Settings> {
  return { type: 'members', founder: (await deviceKeys(identity)).card, nonce, public: isPublic(options) }
}

/** Whether these are the settings of a database that this person made with these options. */
export async function isOwn(settings: unknown, { identity, options }: Omit<UniqueDraft, 'nonce'>): Promise<boolean> {
  const { founder, isPublic: open } = await readSettings(settings, 'a database')
  return founder.id === identity.id && open === isPublic(options)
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

function isPublic({ public: given = false }: UniqueDraft['options']): boolean {
  if (typeof given === 'boolean') return given
  throw new HashloomError('ERR_INVALID', 'public is true or false')
}
