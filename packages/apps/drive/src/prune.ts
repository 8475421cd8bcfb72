import { HashloomError, type Repository, type StoreContext } from '@hashloom/interface'
import { type KeptRecord, keep, keptRecords, unkeep } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { type Leaf, originOf } from './operation.ts'
import { type Step, stepsWithin } from './past.ts'
import type { PruneOptions } from './types.ts'

const contentOf = ({ cid, encrypted }: Leaf): string => String(encrypted?.cid ?? cid)

/** The content that only versions which may go have. */
function doomed(steps: readonly Step[], { keep = 0, olderThan }: PruneOptions): Set<string> {
  const replacedAt = new Map<string, number>()
  /** By path: the contents of its newer versions. One that differs only in its mode or time is no further version. */
  const newer = new Map<string, { readonly contents: Set<string>; old: number }>()
  const [going, staying] = [new Set<string>(), new Set<string>()]
  // A change with no time of its own was made no later than the next one that has.
  let time = Date.now()
  const cutoff = olderThan === undefined ? Number.POSITIVE_INFINITY : time - olderThan
  for (const { change, version } of steps.toReversed()) {
    time = originOf(change).time ?? time
    if (change.directory) continue
    for (const id of change.replaces)
      replacedAt.set(`${change.path} ${id}`, Math.max(time, replacedAt.get(`${change.path} ${id}`) ?? 0))
    if (version.leaf === undefined) continue
    const content = contentOf(version.leaf)
    const replaced = replacedAt.get(`${change.path} ${version.id}`)
    const seen = newer.get(change.path) ?? { contents: new Set(), old: 0 }
    newer.set(change.path, seen)
    if (replaced !== undefined && !seen.contents.has(content)) seen.old++
    seen.contents.add(content)
    const goes = replaced !== undefined && seen.old > keep && replaced < cutoff
    ;(goes ? going : staying).add(content)
  }
  for (const content of staying) going.delete(content)
  return going
}

export async function prune(context: StoreContext, repository: Repository, options: PruneOptions): Promise<CID[]> {
  const { keep: count, olderThan, signal } = options ?? {}
  if ((count ?? olderThan) === undefined || [count, olderThan].some((limit) => limit !== undefined && !(limit >= 0))) {
    throw new HashloomError('ERR_INVALID', 'prune takes keep or olderThan, as a number that is not negative')
  }
  // The records first. What is written later has records of its own, so it stays kept even if its content is an old one.
  const snapshot = await repository.datastore.snapshot({ signal })
  const released = new Map<string, CID>()
  try {
    const going = doomed(await stepsWithin(context, '', { signal }), options)
    const pending: KeptRecord[] = []
    async function release(): Promise<void> {
      const records = pending.splice(0)
      const conditions = records.map((record) => keep(record.owner, record.name, record))
      const changes = records.map(({ owner, name, direct, recursive }) => {
        const left = recursive.filter((cid) => !going.has(String(cid)))
        return left.length + direct.length > 0 ? keep(owner, name, { direct, recursive: left }) : unkeep(owner, name)
      })
      // If a compaction has changed them meanwhile, the next prune does these.
      if (changes.length === 0 || !(await repository.commit({ conditions, changes, frees: true }, { signal }))) return
      for (const cid of records.flatMap(({ recursive }) => recursive))
        if (going.has(String(cid))) released.set(String(cid), cid)
    }
    for await (const record of keptRecords(snapshot, { owner: context.address, signal })) {
      if (record.recursive.some((cid) => going.has(String(cid))) && pending.push(record) === 256) await release()
    }
    await release()
  } finally {
    snapshot.release()
  }
  return [...released.values()]
}
