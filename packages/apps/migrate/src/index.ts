/**
 * Moves a Kubo repository, or an OrbitDB folder with its block store, into a node. It only reads them, verifies all that
 * it takes, and carries on where it stopped when it is run again. For Node.
 *
 * @example
 * ```js
 * import { existsSync } from 'node:fs'
 * import { openKubo } from '@hashloom/migrate'
 * import { createNode } from '@hashloom/node'
 *
 * const node = await createNode({ directory: './data' })
 * if (existsSync('./old-kubo')) {
 *   const kubo = await openKubo('./old-kubo')
 *   await kubo.moveInto(node, { onNotice: ({ subject, message }) => console.warn(subject, message) })
 * }
 * console.log((await node.keys.list())[0].name) // => self
 * await node.close()
 * ```
 *
 * @module
 */

export {
  type KuboMoveOptions,
  type KuboReport,
  type KuboRepository,
  type OpenKuboOptions,
  openKubo,
} from './kubo/move.ts'
export type { MoveOptions, MoveReport, Notice } from './move.ts'
export type { MovedDatabase } from './orbitdb/databases.ts'
export { type OrbitDbFolder, type OrbitDbMoveOptions, type OrbitDbReport, openOrbitDb } from './orbitdb/move.ts'
