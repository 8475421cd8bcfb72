import { readCard } from '@hashloom/identity/card'
import type { Club } from '../joining/club.ts'
import type { Context, PersonRow } from '../joining/context.ts'
import { makeClaim, takeClaim } from './claims.ts'

export const NEW_PERSON: PersonRow = { linked: [], removed: [], doubted: [], peers: [] }

/**
 * On a device that holds the root key, makes the person's linked devices in a database those that it knows: the ones
 * that it has linked, without the ones that it has removed.
 */
export async function tendDevices(context: Context, club: Club): Promise<void> {
  const { rows, self } = context
  const { id } = await club.identity()
  const person = await rows.people.get(id)
  const roster = await club.roster()
  if (person === undefined || roster.person(id) === undefined) return
  // Here too, so that the other devices learn of a database that has never replicated.
  await takeClaim(context, club, await makeClaim(context, club), undefined)
  if ((await self(await club.identity())).root === undefined) return

  for (const publicKey of person.removed) if (roster.seat(id, publicKey)) await club.removeDevice(publicKey)
  const { drops } = roster.history(id)
  for (const { publicKey, card } of person.linked) {
    if (roster.seat(id, publicKey) || person.doubted.includes(publicKey)) continue
    if (!drops.some(({ control }) => control.publicKey === publicKey)) await club.enrol(await readCard(card))
    else
      await rows.people.update(id, (row = NEW_PERSON) => ({
        ...row,
        doubted: [...new Set([...row.doubted, publicKey])],
      }))
  }
}
