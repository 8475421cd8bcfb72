/**
 * What snapshots and seals are made from: the entries of an open database, with the verdict on each.
 *
 * @module
 */

export { accessOf, decodeManifest, type Manifest } from '../manifest/manifest.ts'
export { type DatabaseHistory, historyOf, type JudgedEntry, type Position } from './history.ts'
