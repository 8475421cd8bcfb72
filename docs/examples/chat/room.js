// What a room is. The page, the relay and any other peer share this file.
import { CID } from '@hashloom/node'

export const ROOM_ID = /^[\w-]{1,64}$/
export const MAX_TEXT = 20_000
export const MAX_NAME = 40

/** An access controller. Anybody may write, but only under their own id, so a message's key says who signed it. */
export const ownKeys = {
  type: 'own-keys',
  open: () => ({
    canAppend: ({ author, operation }) =>
      (operation?.op === 'PUT' && authorOf(operation.key) === author) || "a message's key starts with its author's id",
  }),
}

export const authorOf = (key) => String(key).split('/')[0]

/** The same id gives the same address everywhere, so a room opens with no network. */
export function openRoom(node, id) {
  return node.documents(`chat/${id}`, { access: ownKeys, write: ['*'], indexes: { order: ['place', 'time'] } })
}

/** A query of the index `order`. */
export const NEWEST_FIRST = { reverse: true, filter: isMessage }

export async function newestIn(room) {
  return (await room.page('order', { ...NEWEST_FIRST, limit: 1 })).items[0]?.value
}

/** Its `place` puts it after all that its author has seen, however wrong their clock. */
export async function post(room, message) {
  const place = ((await newestIn(room))?.place ?? 0) + 1
  await room.put({ _id: `${room.identity.id}/${crypto.randomUUID()}`, place, time: Date.now(), ...message })
}

const isText = (value, limit) => typeof value === 'string' && value.length <= limit

/** Anybody can write any value, so readers check. */
function isMessage(value) {
  const { name, text, place, time, file } = Object(value)
  if (!isText(name, MAX_NAME) || !isText(text, MAX_TEXT)) return false
  if (!Number.isFinite(place) || !Number.isSafeInteger(time)) return false
  if (file === undefined) return true
  return (
    CID.asCID(file?.cid) !== null &&
    isText(file.name, 4096) &&
    isText(file.type, 255) &&
    Number.isSafeInteger(file.size)
  )
}
