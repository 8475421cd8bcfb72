import type { Codec, PathLike } from '@hashloom/dag'
import type { AbortOptions, BlockReader, BlockSession, Denylist } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

/** What a gateway serves from. A Hashloom node fits, and so does `{ blocks }` with any block store. */
export interface GatewaySource {
  /** If it has `session`, each request that has to fetch does so through one. If it has `public`, only that is read. */
  readonly blocks: BlockReader & {
    session?(root: CID): BlockSession
    readonly public?: GatewaySource['blocks'] | undefined
  }
  /** The blocks that are here without fetching. The default is `blocks`. Those of private databases are left out. */
  readonly repository?: { readonly blocks: BlockReader } | undefined
  /** If there is one, a block that cannot be had is answered with 504, and otherwise with 404. */
  readonly network?: unknown
  /** What it denies is answered with 410. */
  readonly denylist?: Denylist | undefined
  /** Without it, `/ipns/` and DNSLink are not served. */
  readonly names?: NameResolver | undefined
}

/** Looks up IPNS keys and DNSLink domains. A node's `names` fits. */
export interface NameResolver {
  /**
   * Follows a key or a domain to a path that starts with a CID; with `recursive: false`, one step is enough. `ttl` is in
   * milliseconds. It rejects with the code ERR_NOT_FOUND if the name has no record, and with another if the lookup failed.
   */
  resolve(
    name: string,
    options?: AbortOptions & { readonly recursive?: boolean | undefined },
  ): Promise<{ readonly path: PathLike; readonly ttl?: number | undefined }>
  /** The signed record of a key. */
  record?(name: string, options?: AbortOptions): Promise<Uint8Array>
  /** For how many milliseconds a record may be cached. */
  inspect?(record: Uint8Array): Promise<{ readonly ttl?: number | undefined }>
}

/** How the gateway behaves under one host name. */
export interface HostOptions {
  /** The prefixes that are served. The default is `/ipfs` and `/ipns`. */
  readonly paths?: readonly string[] | undefined
  /** Serves `<cid>.ipfs.<host>` and `<name>.ipns.<host>`, and redirects paths there, so that each site has its own origin. */
  readonly subdomains?: boolean | undefined
  /** Redirects to a DNSLink name as one label even without HTTPS, such as `en-example-org.ipns.<host>`. */
  readonly inlineDnsLink?: boolean | undefined
  /** Whether the DNSLink of this host is looked up. It overrides the gateway's own setting. */
  readonly dnsLink?: boolean | undefined
  /** Whether files and pages are served under this host. It overrides the gateway's own setting. */
  readonly deserializedResponses?: boolean | undefined
}

/** What a gateway serves, and under which names. With none, it serves paths on any host, and subdomains on `localhost`. */
export interface GatewayOptions {
  /** Serves only the blocks that are here. */
  readonly noFetch?: boolean | undefined
  /** By host name, in which `*` stands for a label. `localhost` uses subdomains, unless it is given here or is `null`. */
  readonly hosts?: Readonly<Record<string, HostOptions | null>> | undefined
  /** With `false`, the DNSLink of a request's host is not looked up. */
  readonly dnsLink?: boolean | undefined
  /** With `false`, only what a client can verify is served: raw blocks, CARs and IPNS records. */
  readonly deserializedResponses?: boolean | undefined
  /** Converts a block to the dag-json or dag-cbor that is asked for, where the default is to answer 406. */
  readonly codecConversion?: boolean | undefined
  /** With `false`, errors are plain text for browsers too. */
  readonly htmlErrors?: boolean | undefined
  /** Sent with every response, beside or in place of the CORS headers. */
  readonly headers?: Readonly<Record<string, string | readonly string[]>> | undefined
  /** Where `/` leads. */
  readonly rootRedirect?: string | undefined
  /** What comes before `/ipfs` when the gateway is mounted below the root, such as `/content`. */
  readonly basePath?: string | undefined
  /** Entries on a page of a directory listing. The default is 500. */
  readonly pageSize?: number | undefined
  /** IPLD codecs beyond the built-in ones. */
  readonly codecs?: readonly Codec[] | undefined
  /** Hears of each response with a status of 500, and of each that broke off. */
  readonly onError?: ((error: unknown, url: string) => void) | undefined
}
