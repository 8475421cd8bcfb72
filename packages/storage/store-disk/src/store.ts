import fs from 'node:fs'
import { join } from 'node:path'
import { type Durability, HashloomError } from '@hashloom/interface'
import { makeDirectories } from '@hashloom/runtime/node'
import { Committer } from './committer.ts'
import { hasFormat, writeFormat } from './format.ts'
import { newOwner } from './owner.ts'
import { PackClaims } from './packs/claims.ts'
import { PackFiles } from './packs/pack-files.ts'
import { PackWriter } from './packs/pack-writer.ts'
import { State } from './state.ts'
import { loadLmdb, openTable, type Table } from './tables/lmdb.ts'

/** The inner parts of one open repository. */
export interface Store {
  readonly directory: string
  readonly owner: string
  readonly state: State
  readonly committer: Committer
  readonly packs: PackFiles
  readonly claims: PackClaims
  readonly writer: PackWriter
}

export async function openStore(directory: string, durability: Durability): Promise<Store> {
  const existed = hasFormat(directory)
  const dataPath = join(directory, 'data.mdb')
  const indexPath = join(directory, 'block-index.mdb')
  // Opened as if it were new, the repository would keep nothing, and the next collection would take every block.
  if (existed && !fs.statSync(dataPath, { throwIfNoEntry: false })?.size) {
    throw new HashloomError('ERR_CORRUPT', `${dataPath} is missing or empty; restore it from a backup`)
  }
  const lmdb = await loadLmdb()
  makeDirectories(join(directory, 'packs'), 0o700)
  const packs = new PackFiles(join(directory, 'packs'))
  const data = openTable(lmdb, dataPath)
  let blocks: Table
  try {
    blocks = openTable(lmdb, indexPath)
  } catch (error) {
    await data.close()
    if (!/MDB_INVALID/.test(String(error))) throw error
    const advice = 'delete it, and it is rebuilt from the packs'
    throw new HashloomError('ERR_CORRUPT', `${indexPath} is damaged; ${advice}`, { cause: error })
  }
  const state = new State({ directory, lmdb, data, blocks, packs })
  try {
    state.load()
    if (!existed) {
      // The first fold flushes the data table, which LMDB does not do when it makes one.
      state.checkpoint(() => true)
      writeFormat(directory)
    }
  } catch (error) {
    await state.close()
    throw error
  }
  const owner = newOwner()
  const claims = new PackClaims(state, packs, owner)
  const committer = new Committer(state, directory, durability)
  return { directory, owner, state, committer, packs, claims, writer: new PackWriter(packs, claims) }
}
