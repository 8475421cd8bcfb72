/**
 * The stored log: a signed multi-writer log in a repository, which opens in constant time, can be shared by several
 * processes, and is replicated by `@hashloom/sync`. Two hooks say who may write and what an entry means. A database is
 * one of these with a manifest, an access controller and an index.
 *
 * @module
 */

export { hashOfOrder, orderOf, parseOrder } from '../rules.ts'
export type {
  AppendOptions,
  CommitOptions,
  LogHooks,
  LogObserver,
  Operations,
  RowFormat,
  Signer,
  StagingOptions,
  StoredLog,
  StoredLogOptions,
} from './api.ts'
export { checkedBlock } from './history/entries.ts'
export { openLog } from './open.ts'
export { dropLog, inspectLog, type LogInspection, repairLog } from './unopened.ts'
export { type Moment, type VerifyOptions, verifyLog } from './verify.ts'
export type { History, IndexStorage, LogCommit, LogState, LogView, OpenCut, StoredEntry, TableKey } from './views.ts'
