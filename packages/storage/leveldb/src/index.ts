/**
 * Reads the LevelDB of another program, such as Kubo or OrbitDB, straight from its files. LevelDB itself takes a lock
 * and rewrites files whenever it opens a folder; this changes nothing, and needs no native module. For Node.
 *
 * @example
 * ```js
 * import { isLevelDb, readLevelDb } from '@hashloom/leveldb'
 *
 * const folder = './orbitdb/keystore'
 * const names = isLevelDb(folder) ? Array.from(readLevelDb(folder).entries('private_'), ([key]) => key) : []
 * console.log(names.length) // => 0
 * ```
 *
 * @module
 */

export { isLevelDb, type LevelDb, readLevelDb } from './database.ts'
