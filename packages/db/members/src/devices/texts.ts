// The two texts that carry private keys: one makes a further device of a person, the other restores the person.
import { formatText, parseText } from '@hashloom/identity/card'
import type { IdentityKeys } from '@hashloom/identity/store'
import { HashloomError } from '@hashloom/interface'
import { fromHex, toHex } from '@hashloom/keys/hex'
import { fieldsOf, isBytes, isPlaces } from '../joining/shapes.ts'

/** An exported identity is mostly hex, which takes half the room as bytes. */
function packed(value: unknown): unknown {
  if (typeof value === 'string') return fromHex(value) ?? value
  return Array.isArray(value) ? value.map(packed) : mapFields(value, packed)
}

function unpacked(value: unknown): unknown {
  if (isBytes(value)) return toHex(value)
  return Array.isArray(value) ? value.map(unpacked) : mapFields(value, unpacked)
}

function mapFields(value: unknown, map: (field: unknown) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, map(field)]))
}

/** `exported` is what `IdentityStore.link` gives. */
export function formatLink(exported: string, places: readonly string[]): string {
  return formatText('link', [packed(JSON.parse(exported)), places])
}

export function parseLink(text: string): { exported: string; id: string; places: readonly string[] } {
  const value = parseText('link', text)
  const [identity, places] = Array.isArray(value) ? value : []
  const file = unpacked(identity)
  const { id } = fieldsOf(fieldsOf(file).identity)
  if (typeof id === 'string' && isPlaces(places)) return { exported: JSON.stringify(file), id, places }
  throw new HashloomError('ERR_INVALID', 'the device link is malformed')
}

export function formatRecovery(rootKey: Uint8Array, places: readonly string[]): string {
  return formatText('recovery', [rootKey, places])
}

export function parseRecovery(text: string): { rootKey: Uint8Array; places: readonly string[] } {
  const value = parseText('recovery', text)
  const [rootKey, places] = Array.isArray(value) ? value : []
  if (isBytes(rootKey, 32) && isPlaces(places)) return { rootKey, places }
  throw new HashloomError('ERR_INVALID', 'the recovery text is malformed')
}

/** The keys in an identity that was exported with no passphrase. */
export function keysIn(exported: string): IdentityKeys {
  const secret = fromHex(JSON.parse(exported).keys)!
  return { signingKey: secret.slice(0, 32), rootKey: secret.length > 32 ? secret.slice(32) : undefined }
}
