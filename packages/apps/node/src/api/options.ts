import type { Codec } from '@hashloom/dag'
import type { ProfileName, ProfileOptions } from '@hashloom/importer'
import type {
  AccessControllerType,
  Blockstore,
  Datastore,
  Denylist,
  Durability,
  Hasher,
  IdentityProvider,
  IdentityVerifier,
  NamesOptions,
  Network,
  NetworkFactory,
  Profile,
  Repository,
  SigningIdentity,
  StoreType,
} from '@hashloom/interface'
import type { SyncOptions } from '@hashloom/sync'
import type { KeeperOptions } from './keeper.ts'

/** What `node.network` may be. It is undefined when no network is given. */
export type AnyNetwork = Network | undefined

/** What `createNode` takes. Every option may be left out. */
export interface NodeOptions<N extends AnyNetwork = AnyNetwork> {
  /** A folder on disk, made on first use; in a browser, the name of an IndexedDB database. Omit it for memory. */
  readonly directory?: string | undefined
  /** For `directory`. The default is `'disk'`. */
  readonly durability?: Durability | undefined
  /** Your own block store, in place of the directory's or of memory. It stays yours to close. */
  readonly blocks?: Blockstore | undefined
  /** Your own datastore, likewise. It holds all that is not a block: pins, keys, heads and indexes. */
  readonly datastore?: Datastore | undefined
  /** A whole repository, in place of all the above. It stays yours to close. */
  readonly repository?: Repository | undefined

  /**
   * Who writes. By default the node makes an identity and keeps it. Given a provider, it keeps a signing key that the
   * provider vouches for. A whole identity is used as it is, and is not stored.
   */
  readonly identity?: SigningIdentity | IdentityProvider | undefined
  /** Types of identity to accept, beside `publickey` and `did`. */
  readonly identityProviders?: readonly IdentityVerifier[] | undefined
  /** Encrypts the private keys. Without it, an encrypted repository can be read but signs nothing. */
  readonly passphrase?: string | undefined
  /** Where private keys are kept, in place of the node's datastore. */
  readonly keystore?: Datastore | undefined

  /** Such as `libp2pNetwork()`. The node starts it and closes it. Omit it for none. */
  readonly network?: NetworkFactory<N & Network> | undefined
  /** A read fails when nothing has come from the network for this many milliseconds. The default is 30,000. */
  readonly fetchTimeout?: number | undefined
  /** Milliseconds between announcements of the pinned roots, with routing on. The default is 22 hours; 0 announces nothing. */
  readonly announceInterval?: number | undefined
  /** The timing of replication. With `false`, databases do not replicate although there is a network. */
  readonly sync?: SyncOptions | false | undefined
  /** Makes the node a server for the databases of others, with quotas. */
  readonly keeper?: KeeperOptions | undefined
  /** Content that is neither fetched nor served, such as `@hashloom/denylist` reads. Reading it is ERR_BLOCKED. */
  readonly denylist?: Denylist | undefined
  /** How IPNS names and DNSLink domains are published and resolved. */
  readonly names?: NamesOptions | undefined

  /** What decides the CIDs of `add`, `addAll` and `files`. By default they are those of `ipfs add` with no flags. */
  readonly profile?: ProfileName | ProfileOptions | Profile | undefined
  /** IPLD codecs beyond the built-in ones. */
  readonly codecs?: readonly Codec[] | undefined
  /** Hash functions beyond the built-in ones. */
  readonly hashers?: readonly Hasher[] | undefined

  /** Store types of your own, beside events, feed, keyvalue, documents, counter and drive. */
  readonly storeTypes?: readonly StoreType[] | undefined
  /** Access controllers of your own, beside `ipfs`, `orbitdb` and `capabilities`. */
  readonly accessControllers?: readonly AccessControllerType[] | undefined
  /** The bytes that each database may hold of entries that wait for an ancestor. The default is 1 GiB. */
  readonly stagingQuota?: number | undefined
}
