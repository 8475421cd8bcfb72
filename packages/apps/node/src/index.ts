/**
 * Hashloom's files and databases, wired together with defaults. Start with `createNode`; `HashloomNode` lists all that
 * a node does.
 *
 * @example
 * ```js
 * import { createNode } from '@hashloom/node'
 *
 * const node = await createNode()
 * const { cid } = await node.add('hello world\n')
 * const names = await node.keyvalue('names')
 * await names.put('hello.txt', cid)
 * console.log(String(await names.get('hello.txt'))) // => QmT78zSuBmuS4z925WZfrqQ1qHaJ56DQaTfyMUF7F8ff5o
 * await node.close()
 * ```
 *
 * @module
 */

export type { Access, Grant } from '@hashloom/access'
export type { Collection, CollectionItem, Patch, Transaction } from '@hashloom/collection'
export type { Database, DatabaseEvents, DatabaseInfo, HandleEntry, OpenOptions, Schema } from '@hashloom/database'
export type { Attachment } from '@hashloom/encrypted-file/attachment'
export type { FileEntry, FileReader, WalkEntry } from '@hashloom/exporter'
export type { AccessControllerType, StoreType } from '@hashloom/interface'
export { HashloomError } from '@hashloom/interface'
export type { Device, Fetched, JoinStatus } from '@hashloom/members/joining'
export type {
  Counter,
  Documents,
  EventLog,
  Feed,
  IndexDefinition,
  IndexQuery,
  KeyValue,
  Live,
  Page,
  Query,
} from '@hashloom/stores'
export { CID } from 'multiformats/cid'
export type { Attachments, WithMembers } from './api/attachments.ts'
export type { NodeBlocks, NodeDag } from './api/dag.ts'
export type {
  CopyOptions,
  Drive,
  DriveOptions,
  JoinOptions,
  MembersOption,
  NodeDatabases,
  NodeView,
  NodeViewOptions,
  StoreOptions,
} from './api/databases.ts'
export type { AddAllOptions, AddOptions, NodeCatOptions } from './api/files.ts'
export type {
  AddKeeperOptions,
  Enlisting,
  KeepAnswer,
  KeeperOptions,
  KeepRequest,
  KeptDatabase,
  NodeKeeper,
} from './api/keeper.ts'
export type { HashloomNode, NodeIdentity } from './api/node.ts'
export type { NodeOptions } from './api/options.ts'
export type { NodePins } from './api/pins.ts'
export { createNode } from './create.ts'
