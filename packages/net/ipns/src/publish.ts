import { formatContentPath, parseContentPath } from '@hashloom/dag/paths'
import {
  type AbortOptions,
  HashloomError,
  hasCode,
  messageOf,
  type NameRecord,
  type Names,
  type PublishedName,
  type RepublishOptions,
} from '@hashloom/interface'
import type { Keystore, PrivateKey } from '@hashloom/keys'
import type { Channels, RecordFinder } from './lookup.ts'
import {
  bestOf,
  decodeRecord,
  isCurrent,
  keyName,
  routingKey,
  signRecord,
  supersedes,
  verifyRecord,
} from './records.ts'

const LIFETIME = 48 * 3_600_000
const TTL = 5 * 60_000
/** Go holds a duration as 63 bits of nanoseconds. */
const LONGEST = 9e12
const MAX_SEQUENCE = 2n ** 64n - 1n

export function checkDuration(name: string, value: number, least: number): number {
  if (typeof value === 'number' && value >= least && value <= LONGEST) return value
  throw new HashloomError('ERR_INVALID', `${name} must be ${least} to ${LONGEST} milliseconds, not ${value}`)
}

export function publisher(
  { known, routing, topics, report }: Channels,
  finder: RecordFinder,
  keys: Pick<Keystore, 'get'>,
): Pick<Names, 'publish' | 'put' | 'republish'> {
  /** Stores the record that `decide` makes of the stored one, deciding again if another writer was first. */
  async function update(
    name: string,
    options: AbortOptions,
    decide: (stored: NameRecord | undefined) => Promise<NameRecord>,
  ): Promise<PublishedName> {
    for (;;) {
      const stored = await known.stored(name, options)
      const record = await decide(stored)
      if (!(await known.store(name, record, stored, options))) continue
      known.hear(name, record)
      return { name, ...record }
    }
  }

  async function announce(record: PublishedName, { signal }: AbortOptions): Promise<PublishedName> {
    const { name } = record
    finder.markFresh(name)
    const sends = [
      routing?.putRecord?.(routingKey(name), record.bytes, { signal }),
      topics?.publish(name, record, { signal }),
    ]
    const results = await Promise.allSettled(sends.filter((send) => send !== undefined))
    signal?.throwIfAborted()
    const failures = results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : []))
    if (failures.length > 0 && failures.length === results.length) {
      const message = `the record of ${name} is stored here, but the network did not take it: ${messageOf(failures[0])}`
      throw new HashloomError('ERR_UNREACHABLE', message, { cause: failures[0] })
    }
    for (const failure of failures) report(failure)
    return record
  }

  async function ownKey(name: string): Promise<PrivateKey | undefined> {
    try {
      return await keys.get(name)
    } catch (error) {
      if (hasCode(error, 'ERR_NOT_FOUND')) return undefined
      throw error
    }
  }

  /** Undefined for a record that has expired and is not ours to sign. */
  async function renew(
    name: string,
    { lifetime = LIFETIME, signal }: RepublishOptions,
  ): Promise<PublishedName | undefined> {
    const key = await ownKey(name)
    const record = await update(name, { signal }, async (stored) => {
      // Another holder of the key may have published since.
      const best = bestOf(stored, await known.best(name, { signal }))!
      const lasts = best.validUntil.getTime() >= Date.now() + lifetime
      return key === undefined || lasts ? best : signRecord(key, { ...best, lifetime })
    })
    return isCurrent(record) ? announce(record, { signal }) : undefined
  }

  return {
    async publish(path, options = {}) {
      const { v1Compatible = true, offline, signal } = options
      const value = formatContentPath(parseContentPath(path))
      const lifetime = checkDuration('lifetime', options.lifetime ?? LIFETIME, 1)
      const ttl = checkDuration('ttl', options.ttl ?? TTL, 0)
      const key = await keys.get(options.key ?? 'self')
      const name = keyName(key.id)
      // A key that was imported may have published elsewhere, and a lower sequence would lose to that.
      if (!offline && (await known.stored(name, { signal })) === undefined) {
        await finder.find(name, { noCache: true, signal }).catch((error) => {
          if (!hasCode(error, 'ERR_NOT_FOUND')) throw error
        })
      }
      const record = await update(name, { signal }, async (stored) => {
        const last = bestOf(stored, await known.best(name, { signal }))
        const sequence = nextSequence(last, options.sequence, value, lifetime)
        return signRecord(key, { value, sequence, lifetime, ttl, v1Compatible })
      })
      return offline ? record : announce(record, { signal })
    },

    async put(input, bytes, { offline, allowExpired, signal } = {}) {
      const name = keyName(input)
      const given = await verifyRecord(name, bytes).catch((error) =>
        allowExpired && hasCode(error, 'ERR_EXPIRED') ? decodeRecord(bytes) : Promise.reject(error),
      )
      const record = await update(name, { signal }, async (stored) => {
        const last = bestOf(stored, await known.best(name, { signal }))
        if (last === undefined || !supersedes(last, given)) return given
        const sequences = `it has sequence ${given.sequence}, and the one here ${last.sequence}`
        throw new HashloomError('ERR_EXISTS', `a newer record of ${name} exists: ${sequences}`)
      })
      return offline || !isCurrent(given) ? record : announce(record, { signal })
    },

    async republish(options = {}) {
      checkDuration('lifetime', options.lifetime ?? LIFETIME, 1)
      const records: PublishedName[] = []
      const failures: unknown[] = []
      // One name that fails does not keep the rest from being renewed.
      for (const name of await known.storedNames(options)) {
        await renew(name, options).then(
          (record) => record && records.push(record),
          (error) => failures.push(error),
        )
        options.signal?.throwIfAborted()
      }
      if (failures.length > 0) throw failures[0]
      return records
    },
  }
}

function nextSequence(
  last: NameRecord | undefined,
  wanted: number | bigint | undefined,
  value: string,
  lifetime: number,
): bigint {
  // With the same sequence, only a later expiry makes a record win.
  const renews = last?.value === value && last.validUntil.getTime() < Date.now() + lifetime
  const natural = last === undefined ? 0n : last.sequence + (renews ? 0n : 1n)
  const sequence =
    wanted === undefined ? natural : typeof wanted === 'bigint' || Number.isSafeInteger(wanted) ? BigInt(wanted) : -1n
  if (sequence < 0n || sequence > MAX_SEQUENCE) {
    throw new HashloomError('ERR_INVALID', `the sequence must be a whole number below 2^64, not ${wanted ?? sequence}`)
  }
  if (wanted !== undefined && last !== undefined && sequence <= last.sequence) {
    throw new HashloomError(
      'ERR_INVALID',
      `sequence number must be greater than the current record sequence, ${last.sequence}`,
    )
  }
  return sequence
}
