import { decodeValue, encodeValue } from '@hashloom/entry'
import { HashloomError } from '@hashloom/interface'
import { isHashList, PROTOCOL } from '../stream/frames.ts'

/** A peer's heads, for peers that it has no stream to. */
export interface Announcement {
  /** Random, and new each time that the database is opened. */
  readonly session: string
  /** Counts the session's announcements, since pubsub may reorder and repeat them. */
  readonly sequence: number
  readonly heads: readonly string[]
  readonly length: number
  /** Entries spaced along the log, oldest first. Only in a question or an answer. */
  readonly marks: readonly string[]
  /** A ticket for all to answer, or 0. */
  readonly ask: number
  /** The ticket that this answers, for each session that has asked. */
  readonly answers: Readonly<Record<string, number>>
}

const MAX_SIZE = 512 * 1024

/** Not the database's own topic, where OrbitDB fails on anything but an entry. */
export function announcementTopic(address: string): string {
  return PROTOCOL + address
}

export function encodeAnnouncement(announcement: Announcement): Uint8Array {
  return encodeValue(announcement)
}

export function decodeAnnouncement(bytes: Uint8Array): Announcement {
  if (bytes.length > MAX_SIZE) throw new HashloomError('ERR_LIMIT', `an announcement has more than ${MAX_SIZE} bytes`)
  const fields = decodeValue(bytes, { name: 'an announcement', maxDepth: 8 }) ?? {}
  const { session, sequence, heads, length, marks, ask, answers } = fields as Announcement
  const valid =
    typeof session === 'string' &&
    /^[\w-]{1,64}$/.test(session) &&
    isHashList(heads) &&
    isHashList(marks) &&
    typeof answers === 'object' &&
    answers !== null &&
    [sequence, length, ask, ...Object.values(answers)].every((count) => Number.isSafeInteger(count) && count >= 0)
  if (valid) return { session, sequence, heads, length, marks, ask, answers }
  throw new HashloomError('ERR_CORRUPT', 'an announcement lacks a field, or has one of the wrong type')
}
