import type { CID } from 'multiformats/cid'
import type { AbortOptions } from './abort.ts'

/** Looks up the TXT records of a domain. One that has none, or does not exist, gives an empty list. */
export type DnsResolver = (
  domain: string,
  options: AbortOptions,
) => Promise<readonly { readonly text: string; readonly ttl?: number | undefined }[]>

/** How names are looked up and published. Durations are in milliseconds. */
export interface NamesOptions {
  /** For DNSLink. Without it, no domain is looked up. */
  readonly dns?: DnsResolver | undefined
  /** Publishes and follows names over the network's pubsub too. The default is true if it has no other way. */
  readonly pubsub?: boolean | undefined
  /** The longest that an answer is cached, whatever its TTL. */
  readonly maxCacheTtl?: number | undefined
  /** Hears of failures in the background, which are tried again or have other sources. */
  readonly onError?: ((error: Error) => void) | undefined
}

/** A signed IPNS record. */
export interface NameRecord {
  /** A content path. */
  readonly value: string
  /** Of two valid records for one name, the one with the higher number wins. */
  readonly sequence: bigint
  /** After this the record is ignored, so its owner has to renew it before. */
  readonly validUntil: Date
  /** The same time as the record gives it, down to nanoseconds. */
  readonly validity: string
  /** How long it may be cached, in milliseconds. */
  readonly ttl: number
  /** Whether it also has the older signature. */
  readonly v1Compatible: boolean
  /** The record as it is signed and sent, which `put` and `inspect` take. */
  readonly bytes: Uint8Array
}

/** A record, and the name that it is stored under. */
export interface PublishedName extends NameRecord {
  /** In base 36: `k51…`. */
  readonly name: string
}

/** What goes into a new record. Durations are in milliseconds. */
export interface PublishOptions extends AbortOptions {
  /** The name or peer id of a key in the keystore. The default is `self`. */
  readonly key?: string | undefined
  /** The default is 48 hours. */
  readonly lifetime?: number | undefined
  /** The default is 5 minutes. */
  readonly ttl?: number | undefined
  /** Above the present one. By default it counts up when the value changes. */
  readonly sequence?: number | bigint | undefined
  /** The default is true. */
  readonly v1Compatible?: boolean | undefined
  /** Stores the record without telling the network. */
  readonly offline?: boolean | undefined
}

/** How long and how widely the network is asked for a record. */
export interface NameLookupOptions extends AbortOptions {
  /** Asks the network even if an answer is cached. */
  readonly noCache?: boolean | undefined
  /** The best record is taken once this many valid ones have come. The default is 16. */
  readonly recordCount?: number | undefined
  /** The best so far is taken after this many milliseconds. The default is a minute, and 0 means no limit. */
  readonly timeout?: number | undefined
}

/** How a name is followed to a path. */
export interface ResolveNameOptions extends NameLookupOptions {
  /** Follows names that point to names. The default is true. */
  readonly recursive?: boolean | undefined
}

/** Where a name leads, and for how long that holds. */
export interface ResolvedName {
  /** What the name points to, followed by the rest of the path that was asked for. */
  readonly path: string
  /** How much longer the answer may be cached, in milliseconds. */
  readonly ttl: number
  /** When the first record on the way expires. DNS has no such time. */
  readonly validUntil?: Date | undefined
}

/** How stored records are renewed. Durations are in milliseconds. */
export interface RepublishOptions extends AbortOptions {
  /** How long each renewed record is valid, at least. The default is 48 hours. */
  readonly lifetime?: number | undefined
}

/** Names whose target can change. A name is an IPNS key, as `k51…` or a peer id, or a domain that has a DNSLink. */
export interface Names {
  /** Signs and stores a record, then tells the network. If that fails it rejects, and the record stays stored. */
  publish(path: string | CID, options?: PublishOptions): Promise<PublishedName>
  /** Takes a name, or a path or address that starts with one. Rejects with ERR_NOT_FOUND. */
  resolve(name: string, options?: ResolveNameOptions): Promise<ResolvedName>
  /** The bytes of the best valid record of a key. Rejects with ERR_NOT_FOUND. */
  record(name: string, options?: NameLookupOptions): Promise<Uint8Array>
  /**
   * Verifies, stores and passes on a record that was signed elsewhere. Rejects with ERR_EXISTS if it is outdated. With
   * `allowExpired`, one that has expired is stored though not passed on, so that the next record continues its sequence.
   */
  put(
    name: string,
    record: Uint8Array,
    options?: Pick<PublishOptions, 'offline' | 'signal'> & { readonly allowExpired?: boolean | undefined },
  ): Promise<PublishedName>
  /** Decodes a record. Given `name`, it verifies it too, and `problem` says why it is not valid. */
  inspect(
    record: Uint8Array,
    options?: { readonly name?: string | undefined },
  ): Promise<NameRecord & { problem?: string }>
  /** Renews the stored records of this node's keys, and sends all stored records out again. */
  republish(options?: RepublishOptions): Promise<PublishedName[]>
  /** Republishes now and then every `interval` ms (4 hours), or sooner after a failure, until the signal or close. */
  keepPublished(options?: RepublishOptions & { readonly interval?: number | undefined }): Promise<void>
  /** The names that are followed over pubsub, or undefined if that is off. */
  subscriptions(): Promise<string[] | undefined>
  /** Resolves to whether the name was followed. */
  unsubscribe(name: string): Promise<boolean>
}
