import { type AbortOptions, hasCode, messageOf, type Repository } from '@hashloom/interface'
import { keep } from '@hashloom/repository'
import { addressOf, isAddress } from '../address.ts'
import { catalogRecord } from '../catalog.ts'
import { Committer } from '../committer.ts'
import type { Databases } from '../databases.ts'
import { erase, startRebuild } from '../maintenance.ts'
import { keysOf } from '../storage/rows.ts'
import { audit } from './audit.ts'

export interface CheckOptions extends AbortOptions {
  /** Rebuilds each damaged index from the blocks. */
  readonly repair?: boolean | undefined
}

export interface DatabaseProblem {
  readonly address: string
  readonly problem: string
  readonly rebuilt: boolean
}

/**
 * The databases whose index is missing, damaged, or at odds with the log. One that cannot be opened, for want of its
 * whole-entry key or its access controller, is checked only for being there.
 */
export async function* checkDatabases(
  repository: Repository,
  databases: Databases,
  { repair = false, signal }: CheckOptions = {},
): AsyncGenerator<DatabaseProblem> {
  const addresses = await keepers(repository)
  const records = await Promise.all(
    addresses.map((address) => catalogRecord(repository.datastore, address).catch(() => undefined)),
  )

  for (const [index, address] of addresses.entries()) {
    signal?.throwIfAborted()
    const committer = new Committer(repository, address)
    const state = await committer.state()
    const verify = async (): Promise<void> => {
      const db = await databases.open(address, {
        anyType: true,
        sync: false,
        unlisted: records[index]?.internal,
        signal,
      })
      await audit(db, { signal }).finally(() => db.close())
    }
    if (state?.phase === 'drop') {
      if (repair) await erase(committer, { resume: true })
      continue
    }
    const problem = state && records[index] ? await verify().catch(problemOf) : 'its index is missing'
    if (problem === undefined) continue
    try {
      if (repair) {
        await committer.commit(async (tx) => {
          if (tx.state.revision > 0 && tx.state.phase !== 'drop') startRebuild(tx)
        })
        await verify()
      }
      yield { address, problem, rebuilt: repair }
    } catch (error) {
      signal?.throwIfAborted()
      yield { address, problem: `${problem}, and cannot be rebuilt now: ${messageOf(error)}`, rebuilt: false }
    }
  }
}

function problemOf(error: unknown): string | undefined {
  if (hasCode(error, 'ERR_CORRUPT') || hasCode(error, 'ERR_NOT_FOUND')) return messageOf(error)
  if (hasCode(error, 'ERR_DECRYPT') || hasCode(error, 'ERR_UNSUPPORTED')) return undefined
  throw error
}

/** By the table of kept blocks, which is not derived data. One read for each. */
async function keepers({ datastore }: Repository): Promise<string[]> {
  const { key } = keep(addressOf(''), '', {})
  const prefix = key.slice(0, -1)
  const table = prefix.length - addressOf('').length
  const addresses: string[] = []
  for (let gt = prefix; ; ) {
    const [found] = await keysOf(datastore.range({ prefix, gt, limit: 1 }))
    if (found === undefined) return addresses.filter(isAddress)
    const owned = found.split('\0', 1)[0]!
    addresses.push(owned.slice(table))
    gt = `${owned}\x01`
  }
}
