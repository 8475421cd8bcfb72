import { hasCode } from '@hashloom/interface'
import { formatPeerId, type KeyInfo, type PrivateKey } from '@hashloom/keys'
import { freeName, type Move } from '../move.ts'
import type { KuboData, KuboKey } from './source.ts'

export type Prefer = 'kubo' | 'ours'

/** Kubo's keys by name. Those that cannot be read are left behind. */
export async function loadKeys(move: Move, keys: readonly KuboKey[]): Promise<Map<string, PrivateKey>> {
  const loaded = new Map<string, PrivateKey>()
  for (const { name, load } of keys) await move.attempt(subjectOf(name), async () => loaded.set(name, await load()))
  return loaded
}

export function subjectOf(name: string): string {
  return name === 'self' ? 'peer id' : `key ${JSON.stringify(name)}`
}

/** The names under which the node has another key than Kubo. */
export function clashingKeys(theirs: ReadonlyMap<string, PrivateKey>, ours: readonly KeyInfo[]): string[] {
  return ours.filter(({ name, id }) => theirs.has(name) && theirs.get(name)!.id !== id).map(({ name }) => name)
}

/** Of two keys with one name, that of the side not preferred gets another. Resolves to how many the node now has. */
export async function takeKeys(move: Move, theirs: ReadonlyMap<string, PrivateKey>, prefer: Prefer): Promise<number> {
  const { keys } = move.node

  async function take(name: string, key: PrivateKey): Promise<unknown> {
    const ours = await keys.list({ create: false })
    const present = ours.find((each) => each.name === name)
    const spare = (prefix: string): string =>
      freeName(prefix + name, [...ours.map((each) => each.name), ...theirs.keys()])
    const bytes = key.toProtobuf()
    if (present?.id === key.id) return
    if (present !== undefined && prefer === 'ours') {
      const { name: other } = ours.find(({ id }) => id === key.id) ?? (await keys.import(spare('kubo-'), bytes))
      return move.note(subjectOf(name), `ours stays, and Kubo's is the key ${JSON.stringify(other)}`)
    }
    const aside = spare('former-')
    if (name === 'self') {
      await keys.rotate(aside, { key: bytes })
      // `rotate` is the one way to set `self`, and has made a key only to set it aside.
      if (present === undefined) await keys.remove(aside)
    } else {
      if (present !== undefined) await keys.rename(name, aside)
      await keys.import(name, bytes)
    }
    if (present !== undefined) {
      move.note(subjectOf(name), `it is now Kubo's, and ${present.id} is kept as the key ${JSON.stringify(aside)}`)
    }
  }

  let count = 0
  for (const [name, key] of theirs) if (await move.attempt(subjectOf(name), () => take(name, key))) count++
  return count
}

/** Expired records too: the network takes the next record only if its sequence is higher. */
export async function takeRecords(move: Move, data: KuboData): Promise<number> {
  let count = 0
  for (const { id, read } of await data.records(move.abort)) {
    const name = formatPeerId(id, 'base36')
    const subject = `IPNS record of ${name}`
    await move.attempt(subject, async () => {
      const record = await read(move.abort)
      if (record === undefined) return
      try {
        await move.node.names.put(name, record, { ...move.abort, offline: true, allowExpired: true })
        count++
      } catch (error) {
        if (!hasCode(error, 'ERR_EXISTS')) throw error
        move.note(subject, 'the one here is newer, and stays')
      }
    })
  }
  return count
}
