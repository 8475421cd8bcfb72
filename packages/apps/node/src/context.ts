import type { ImmutablePath, PathLike } from '@hashloom/dag'
import type { Database, Databases, OpenOptions } from '@hashloom/database'
import type { CheckOptions, DatabaseProblem } from '@hashloom/database/admin'
import type { SessionOptions } from '@hashloom/exchange'
import type { ProfileOptions } from '@hashloom/importer'
import type {
  AbortOptions,
  BlockSession,
  IdentityVerifier,
  Profile,
  Repository,
  SigningIdentity,
  StoreType,
  UniqueControllerType,
} from '@hashloom/interface'
import type { WithMembers } from '@hashloom/members'
import type { Pins } from '@hashloom/pins'
import type { NetworkReplicator } from '@hashloom/sync'
import type { CID } from 'multiformats/cid'
import type { KeepOptions } from './api/databases.ts'
import type { AddKeeperOptions } from './api/keeper.ts'
import type { HashloomNode } from './api/node.ts'
import type { NodeOptions } from './api/options.ts'
import type { Host } from './parts/databases-hosting.ts'

/** What every part of a node is given. */
export interface Base {
  readonly options: NodeOptions
  readonly repository: Repository
  /** Aborted with ERR_CLOSED when the node starts to close. */
  readonly closing: AbortSignal
  /** Steps run last first, and before the repository closes. */
  onClose(step: () => void | Promise<void>): void
}

export interface ReaderOptions extends SessionOptions {
  /**
   * The private database that reads: it finds its own blocks and public ones, and asks only its members. With `null`,
   * only public blocks are found. Leave it out only for the node's own user, who may read all.
   */
  readonly scope?: string | null | undefined
  /** With a scope: asks the members even for a block that is stored, as a repair must. */
  readonly remote?: boolean | undefined
  /** Says that the caller counts what is fetched toward the database's quota. */
  readonly counted?: boolean | undefined
}

/** Which peers have proved that they belong to which private database. */
export interface Membership {
  proved(peer: string, address: string): Promise<boolean>
  provedPeers(address: string): string[]
  /** Counts bytes that were fetched for a database. Rejects with ERR_QUOTA if there is no room. */
  count(address: string, size: number): Promise<void>
}

/** Opens a database. */
export type Opening = (target: string, options?: OpenOptions) => Promise<Database>

/** What parts make for one another, and users do not see. */
export interface Shared {
  signingIdentity(): Promise<SigningIdentity>
  readonly identityProviders: readonly IdentityVerifier[]
  /** Reads the blocks under `root`. Close it when the operation ends. */
  reader(root: CID, options?: ReaderOptions): BlockSession
  /** Says who may be asked for, and given, the blocks of private databases. Until then nobody is. */
  useMembership(membership: Membership): void
  /** The roots of the readers that are open. */
  reading(): CID[]
  /** Tells the routers in the background that this node has `root`. With no routing it does nothing. */
  announce(root: CID): void
  /** Parses a content path, and replaces a name at its start by what the name points to. */
  resolvePath(path: PathLike, options?: AbortOptions): Promise<ImmutablePath>
  /** The pins by CID. They fetch what they lack, and announce what they keep. */
  loadPins(): Promise<Pins>
  /** The node's profile, with these options over it. */
  profile(options?: ProfileOptions): Promise<Profile>
  /** Undefined unless the network has pubsub. */
  readonly replicator: NetworkReplicator | undefined
  readonly databases: Pick<Databases, 'open'> & {
    /** Undefined until `databases.serve()` is called. */
    host(): Host | undefined
    /** A function is called when the first database is opened, so that a node starts without loading the type. */
    register(type: StoreType | (() => Promise<StoreType>)): void
  }
  readonly joining: {
    /** That of databases with members, tied to this node's network. */
    readonly controller: UniqueControllerType
    /** As `plain`, but it also finds a private database that this device is a member of. */
    open(plain: Opening, target: string, options?: OpenOptions): Promise<Database>
    /** The node has started to serve its databases. */
    serve(): Promise<void>
  }
  /** Fetches all that the entries of an open database link to, until that handle closes. It is cheap to start again. */
  keepContent(db: Database, options?: KeepOptions): Promise<void>
  addKeeper(db: Database & WithMembers, server: string, options?: AddKeeperOptions): Promise<void>
  /** Keeps a local database with its content until the node closes. A node that serves need not hold it open. */
  keepUnattended(address: string): Promise<void>
  /** The local databases whose index is missing, damaged, or at odds with the log. */
  checkDatabases(options?: CheckOptions): AsyncIterable<DatabaseProblem>
}

type Members = Shared & Omit<HashloomNode, keyof Shared>

/** What a part is given: the base, and the named members of parts that started before it. */
export type Context<Name extends keyof Members = never> = Base & Pick<Members, Name>

/** What a part gives. */
export interface Part<Public extends keyof HashloomNode, Private extends keyof Shared> {
  /** Members of the node. */
  readonly api: Pick<HashloomNode, Public>
  /** For later parts. */
  readonly shared: Pick<Shared, Private>
}
