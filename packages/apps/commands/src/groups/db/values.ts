import { findCodec } from '@hashloom/dag'
import { HashloomError, messageOf } from '@hashloom/interface'
import type { Key } from '@hashloom/stores'
import { CID } from 'multiformats/cid'
import { escapeName } from '../../text.ts'

export const STRING_OPTION = {
  string: { type: 'boolean', help: 'Take each value as text, even if it looks like JSON' },
} as const

/**
 * A typed word as a value: DAG-JSON if it is that, else text. A number counts only if it would be printed the same, so
 * that `007` and `1.10` stay as they were typed.
 */
export function parseValue(text: string, asString = false): unknown {
  const structured = /^\s*[[{"]/.test(text)
  const scalar = /^(true|false|null)$/.test(text) || (Number.isFinite(Number(text)) && String(Number(text)) === text)
  if (asString || !(structured || scalar)) return text
  try {
    return scalar ? JSON.parse(text) : findCodec('dag-json').decode(new TextEncoder().encode(text.trim()))
  } catch (error) {
    const shown = JSON.stringify(text.slice(0, 60))
    const why = messageOf(error).replace(/^CBOR decode error: /, '')
    throw new HashloomError('ERR_INVALID', `${shown} starts like JSON but is not (${why}); --string takes it as text`)
  }
}

/** A value as plain JSON, with links and bytes as DAG-JSON has them, and an integer beyond 2^53 as text. */
export function toJson(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value)
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Uint8Array) return { '/': { bytes: Buffer.from(value).toString('base64').replace(/=+$/, '') } }
  if (value instanceof CID) return { '/': value.toString() }
  if (Array.isArray(value)) return value.map(toJson)
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, toJson(member)]))
}

export interface Item {
  readonly hash: string
  readonly key?: Key
  readonly value: unknown
}

export function itemJson(item: Item): Item {
  return { hash: item.hash, ...('key' in item && { key: item.key }), value: toJson(item.value) }
}

export function keyText(key: unknown): string {
  return escapeName(typeof key === 'string' ? key : JSON.stringify(key))
}

/** The key, or else the hash, then a tab and the value as JSON. */
export function itemLine({ hash, key, value }: Item): string {
  return `${key === undefined ? hash : keyText(key)}\t${JSON.stringify(value)}\n`
}

/** Typed keys are text, but a document may have a number for its key. */
export async function storedKey(db: { has(key: Key): Promise<boolean> }, key: string): Promise<Key> {
  const number = Number(key)
  return Number.isFinite(number) && String(number) === key && !(await db.has(key)) && (await db.has(number))
    ? number
    : key
}
