/**
 * The types that Hashloom's packages share, and their error family. Every interface is structural: a part of your own
 * is a plain object.
 *
 * @example
 * ```js
 * import { HashloomError, hasCode } from '@hashloom/interface'
 *
 * const nowhere = {
 *   async get(cid) {
 *     throw new HashloomError('ERR_NOT_FOUND', `block ${cid} is not here`)
 *   },
 * }
 *
 * console.log(await nowhere.get('bafy').catch((error) => hasCode(error, 'ERR_NOT_FOUND'))) // => true
 * ```
 *
 * @module
 */

export type { AbortOptions } from './abort.ts'
export type { Block, BlockReader, BlockSession, Blockstore, BlockWriter } from './blocks.ts'
export type {
  AccessContext,
  AccessController,
  AccessControllerType,
  AccessDraft,
  AccessHandle,
  AccessReader,
  AccessWriter,
  Ancestry,
  Compaction,
  DatabaseEntry,
  Denial,
  Effect,
  EntryRange,
  IngestOptions,
  IngestResult,
  LogReader,
  Operation,
  Refusal,
  Replica,
  ReplicaChange,
  Replication,
  ReplicationEvents,
  ReplicationStatus,
  Replicator,
  Stamped,
  StoreChange,
  StoreContext,
  StoreReader,
  StoreType,
  StoreWriter,
  SyncedOptions,
  Table,
  TableReader,
  Verdict,
  Version,
  VersionRange,
  WatchedChange,
} from './database.ts'
export type { Change, Commit, Condition, Datastore, DatastoreReader, KeyRange, Pair, Snapshot } from './datastore.ts'
export type { Denylist } from './denylist.ts'
export { type ErrorCode, HashloomError, hasCode, messageOf } from './errors.ts'
export type { Chunker, CidProfile, DirectoryProfile, Layout, Profile } from './files.ts'
export type { Hasher } from './hasher.ts'
export type {
  Cipher,
  Clock,
  DeviceKeys,
  Encryption,
  Entry,
  Identity,
  IdentityClaim,
  IdentityProvider,
  IdentitySecrets,
  IdentityVerifier,
  Signer,
  SigningIdentity,
} from './identity.ts'
export type { Lender } from './lender.ts'
export { LIMITS } from './limits.ts'
export type { Frozen } from './moment.ts'
export type {
  DnsResolver,
  NameLookupOptions,
  NameRecord,
  Names,
  NamesOptions,
  PublishedName,
  PublishOptions,
  RepublishOptions,
  ResolvedName,
  ResolveNameOptions,
} from './names.ts'
export type {
  BlockBroker,
  BlockSource,
  Network,
  NetworkContext,
  NetworkFactory,
  PeerEvent,
  PeerInfo,
  PeerStream,
  ProviderOptions,
  PubSub,
  PubSubMessage,
  Routing,
  SourceFinder,
  Streams,
  SubscribeOptions,
  Subscription,
  TopicListener,
  Validation,
} from './network.ts'
export type { Base, Cut, DroppedEntry, Pruning, PruningController, Reclaiming, SealedOperation } from './pruning.ts'
export type {
  Challenge,
  ContentKeeper,
  ContentReport,
  ContentStatus,
  GuardPass,
  GuardRefusal,
  ReplicaGuard,
  ReplicaOpening,
  ReplicaPeers,
  ReplicationHooks,
  ReplicationProgress,
} from './replication.ts'
export type { Collection, Durability, Lease, Repository, RepositoryCommit } from './repository.ts'
export type {
  AccessSession,
  Located,
  Locator,
  Secrecy,
  SessionController,
  UniqueControllerType,
  VoidWrite,
  Wanted,
} from './sessions.ts'
