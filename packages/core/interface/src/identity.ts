import type { Block } from './blocks.ts'

/** Holds a private key, perhaps out of reach, as a hardware token does. */
export interface Signer {
  /** The key that verifies what `sign` gives. */
  readonly publicKey: Uint8Array
  /** The signature of `bytes`. It may wait, as for a person to touch the token. */
  sign(bytes: Uint8Array): Uint8Array | Promise<Uint8Array>
}

/** What an identity block holds: the proof that the holder of `id` lets `publicKey` sign entries for it. */
export interface IdentityClaim {
  /** What goes in a write list. Several devices, each with a `publicKey` of its own, may share it. */
  readonly id: string
  /** Names the provider that gives `id` its meaning. */
  readonly type: string
  /** The signing key: a compressed secp256k1 point, in hex. */
  readonly publicKey: string
  /** The signing key and the holder of `id` each sign for the other. */
  readonly signatures: {
    /** By the signing key, over the text `id`. */
    readonly id: string
    /** By the provider, over the text `publicKey + signatures.id`. */
    readonly publicKey: string
  }
}

/** An identity and its block. */
export interface Identity extends IdentityClaim, Block {
  /** The block's CID in base58btc, by which entries name their writer. */
  readonly hash: string
}

/** An identity whose signing key is at hand, so that it can write entries. */
export interface SigningIdentity extends Identity {
  /** ECDSA over the SHA-256 of `bytes`, with a low S, as DER. */
  sign(bytes: Uint8Array): Uint8Array | Promise<Uint8Array>
  /** What it takes to be a member of a database. `deviceKeys` of `@hashloom/identity/card` makes the keys from it. */
  secrets?(): Promise<IdentitySecrets>
}

/** What can be done with the keys of an identity, short of reading them. */
export interface IdentitySecrets {
  /** 32 bytes that only the holder of the signing key can work out, different for each purpose. */
  derive(purpose: string): Uint8Array
  /** The holder of the id. A linked device has none. */
  readonly provider: IdentityProvider | undefined
  /** As `derive`, from the root key, if that is here. */
  readonly deriveFromRoot: ((purpose: string) => Uint8Array) | undefined
  /** What a linked device was given in its place: the person's public recovery key, and the root key's signature. */
  readonly recovery?: readonly [key: Uint8Array, signature: Uint8Array] | undefined
}

/** The secrets of one device beyond its signing key, and the card that holds their public halves. */
export interface DeviceKeys {
  /** As `readCard` of `@hashloom/identity/card` reads it. */
  readonly card: Uint8Array
  /** The private X25519 key to which the keys of a database are wrapped. */
  readonly exchangeKey: Uint8Array
  /** The person's root key. A linked device has none. */
  readonly root?:
    | {
        /** The private X25519 key that it derives. A provider derives none. */
        readonly recoveryKey: Uint8Array | undefined
        /** A signature for `verifyRoot`. */
        sign(bytes: Uint8Array): Promise<Uint8Array>
      }
    | undefined
}

/** What a replica needs to accept the identities of one `type`. */
export interface IdentityVerifier {
  /** The `type` of the identities that it can judge. */
  readonly type: string
  /**
   * Whether the holder of `id` made `signatures.publicKey`. The other signature has been checked. Replicas agree only
   * if the answer depends on nothing but the claim.
   */
  verifyIdentity(claim: IdentityClaim): boolean | Promise<boolean>
}

/** The holder of an id, such as a root key, a DID or a wallet. It vouches for signing keys. */
export interface IdentityProvider extends IdentityVerifier {
  /** The `id` of the identities that it makes. */
  getId(): string | Promise<string>
  /** Makes `signatures.publicKey`. */
  signIdentity(data: string): string | Promise<string>
}

/** Bytes to bytes. OrbitDB's encryption modules fit. */
export interface Cipher {
  /** Bytes from which `decrypt` gives the original back, so with any nonce or salt inside them. */
  encrypt(bytes: Uint8Array): Uint8Array | Promise<Uint8Array>
  /** Fails if the key is wrong or the bytes were changed. */
  decrypt(bytes: Uint8Array): Uint8Array | Promise<Uint8Array>
  /**
   * A hash function that only holders of the key can compute, for lookups in an index that must not be readable. The
   * same key and `context` always give the same function.
   */
  keyedHash?(context: string): Promise<(bytes: Uint8Array) => Uint8Array>
}

/** What of a database is encrypted, and with which cipher. Either or both may be given. */
export interface Encryption {
  /** Encrypts each payload. A replica without it can still verify and serve the entries. */
  readonly data?: Cipher | undefined
  /** Encrypts each whole entry. */
  readonly replication?: Cipher | undefined
}

/** A Lamport clock. */
export interface Clock {
  /** The signing key of the writer. */
  readonly id: string
  /** One more than the greatest time among the entry's parents. It has nothing to do with the time of day. */
  readonly time: number
}

/** One signed entry of a log. `hash`, `cid` and `bytes` are those of the stored block, which may be encrypted. */
export interface Entry<Payload = unknown> extends Block {
  /** The CID in base58btc, which is how entries name each other. */
  readonly hash: string
  /** The version of OrbitDB's format of entries. */
  readonly v: 2
  /** The id of the log; for a database, its address. */
  readonly id: string
  /** As it was signed: under payload encryption, the ciphertext. Never null. */
  readonly payload: Payload
  /** The parents. */
  readonly next: readonly string[]
  /** Further ancestors, which only speed up fetching. */
  readonly refs: readonly string[]
  /** Puts the entry in order among those that were written side by side. */
  readonly clock: Clock
  /** The signing key, in hex. */
  readonly key: string
  /** The writer's signature: DER, in hex. */
  readonly sig: string
  /** The hash of the writer's identity block. */
  readonly identity: string
  /** The SHA-256 of the signed bytes. Entries that share it are one write under several hashes, and count once. */
  readonly digest: Uint8Array
}
