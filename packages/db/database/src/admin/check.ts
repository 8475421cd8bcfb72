import { type AbortOptions, hasCode, messageOf, type Repository } from '@hashloom/interface'
import { inspectLog, repairLog } from '@hashloom/log/stored'
import { keep } from '@hashloom/repository'
import type { Databases } from '../databases.ts'
import { addressOf, isAddress } from '../manifest/address.ts'
import { catalogRecord } from '../manifest/catalog.ts'
import { audit } from './audit.ts'

/** What `checkDatabases` takes. */
export interface CheckOptions extends AbortOptions {
  /** Rebuilds each damaged index from the blocks. */
  readonly repair?: boolean | undefined
}

/** A damaged database. */
export interface DatabaseProblem {
  /** `/orbitdb/zdpu…` */
  readonly address: string
  /** What is wrong, as a sentence for the user. */
  readonly problem: string
  /** Whether `repair` has mended it. */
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
    const inspection = inspectLog(repository.datastore, address)
    const status = await inspection.status()
    const verify = async (): Promise<void> => {
      const db = await databases.open(address, {
        anyType: true,
        sync: false,
        unlisted: records[index]?.internal,
        signal,
      })
      await audit(repository, db, { signal }).finally(() => db.close())
    }
    if (status === 'dropping') {
      if (repair) await repairLog(repository, address)
      continue
    }
    // A rebuild from a damaged snapshot would lose what the index still has.
    let rebuilds = repair
    const note = (error: unknown): string | undefined => {
      if (!hasCode(error, 'ERR_COMPACTED')) return problemOf(error)
      rebuilds = false
      return messageOf(error)
    }
    const problem = status === 'present' && records[index] ? await verify().catch(note) : 'its index is missing'
    // It may have been dropped in the meantime.
    if (problem === undefined || (status === 'present' && (await inspection.status()) !== status)) continue
    try {
      if (rebuilds) {
        await repairLog(repository, address)
        await verify()
      }
      yield { address, problem, rebuilt: rebuilds }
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

/** The addresses of all databases, by the table of kept blocks, which is not derived data. One read for each. */
async function keepers({ datastore }: Repository): Promise<string[]> {
  const { key } = keep(addressOf(''), '', {})
  const prefix = key.slice(0, -1)
  const table = prefix.length - addressOf('').length
  const addresses: string[] = []
  for (let gt = prefix, more = true; more; ) {
    more = false
    for await (const { key } of datastore.range({ prefix, gt, limit: 1 })) {
      const owned = key.split('\0', 1)[0]!
      addresses.push(owned.slice(table))
      gt = `${owned}\x01`
      more = true
    }
  }
  return addresses.filter(isAddress)
}
