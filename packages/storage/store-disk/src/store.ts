import fs from 'node:fs'
import { join } from 'node:path'
import { type Durability, HashloomError } from '@hashloom/interface'
import { makeDirectories } from '@hashloom/runtime/node'
import { withSignal } from '@hashloom/tasks'
import { Committer } from './committer.ts'
import { checkRepositoryFolder, refuseNetworkFolder } from './folder.ts'
import { hasFormat, writeFormat } from './format.ts'
import { recover } from './journal/recovery.ts'
import { PackClaims } from './packs/claims.ts'
import { PackFiles } from './packs/pack-files.ts'
import { PackWriter } from './packs/pack-writer.ts'
import { Owners } from './sharing/owners.ts'
import { PolledLock } from './sharing/polled-lock.ts'
import { Presence } from './sharing/presence.ts'
import { Reserve } from './space/reserve.ts'
import type { State } from './state.ts'
import { DATA_FILE, Tables } from './tables/tables.ts'

/** The inner parts of one open repository. */
export interface Store {
  readonly directory: string
  readonly presence: Presence
  readonly owners: Owners
  /** Held to write to the journal or the tables. */
  readonly writeLock: PolledLock
  /** Held to open, replace or close the tables, during which LMDB makes other openers wait. */
  readonly openLock: PolledLock
  readonly reserve: Reserve
  readonly tables: Tables
  readonly state: State
  readonly committer: Committer
  readonly packs: PackFiles
  readonly claims: PackClaims
  readonly writer: PackWriter
  /** Closes every file. */
  close(): Promise<void>
}

export async function openStore(directory: string, durability: Durability): Promise<Store> {
  const existed = hasFormat(directory)
  const dataPath = join(directory, DATA_FILE)
  // Opened as if it were new, the repository would keep nothing, and the next collection would take every block.
  if (existed && !fs.statSync(dataPath, { throwIfNoEntry: false })?.size) {
    throw new HashloomError('ERR_CORRUPT', `${dataPath} is missing or empty; restore it from a backup`)
  }
  checkRepositoryFolder(directory)
  refuseNetworkFolder(directory)
  makeDirectories(join(directory, 'packs'), 0o700)

  const closers: (() => void | Promise<void>)[] = []
  function closing<T extends { close(): void }>(part: T): T {
    closers.unshift(() => part.close())
    return part
  }
  async function close(): Promise<void> {
    for (const step of closers) await step()
  }

  try {
    const reserve = new Reserve(directory)
    if (!existed) reserve.checkRoom()
    const presence = closing(await reserve.lend(() => new Presence(directory)))
    presence.tidy()
    const writeLock = closing(new PolledLock(join(directory, 'write.lock'), presence))
    const openLock = closing(new PolledLock(join(directory, 'open.lock'), presence))
    const tables = await reserve.lend(() => openLock.run(() => new Tables(directory, openLock)))
    closers.unshift(() => closeTables(tables, openLock))
    const packs = new PackFiles(join(directory, 'packs'))
    closers.unshift(() => packs.closeAll())
    const state = closing(await reserve.lend(() => recover({ directory, tables, packs, writeLock })))
    if (!existed) {
      // The first fold flushes the data table, which LMDB does not do when it makes one.
      await state.checkpoint(() => true)
      writeFormat(directory)
    }
    const owners = new Owners(presence, tables)
    const claims = new PackClaims(state, packs, owners)
    const committer = new Committer({ directory, state, tables, reserve, durability })
    const writer = closing(new PackWriter(state, packs, claims))
    return {
      directory,
      presence,
      owners,
      writeLock,
      openLock,
      reserve,
      tables,
      state,
      committer,
      packs,
      claims,
      writer,
      close,
    }
  } catch (error) {
    await close()
    throw error
  }
}

/** The last to close a table takes its locks apart, and a process that opened it just then would get broken ones. */
async function closeTables(tables: Tables, openLock: PolledLock): Promise<void> {
  const close = (): void => tables.close()
  await withSignal({ timeout: 500 }, async (signal) => openLock.run(close, { signal })).catch(close)
}
