// What a room is. The page, the relay and any other peer share this file.
import { CID } from '@hashloom/node'

export const ROOM_ID = /^[\w-]{1,64}$/
export const MAX_TEXT = 4000
export const MAX_NAME = 40

/** The same id gives the same address everywhere, so a room opens with no network. Whoever knows it may write. */
export function openRoom(node, id) {
  return node.eventlog(`chat/${id}`, { write: ['*'] })
}

const isText = (value, limit) => typeof value === 'string' && value.length <= limit

/** Anybody can write anything to the log, so readers check. */
export function isMessage(value) {
  const { name, text, time, file } = Object(value)
  if (!isText(name, MAX_NAME) || !isText(text, MAX_TEXT) || !Number.isSafeInteger(time)) return false
  if (file === undefined) return true
  return (
    CID.asCID(file?.cid) !== null &&
    isText(file.name, 4096) &&
    isText(file.type, 255) &&
    Number.isSafeInteger(file.size)
  )
}
