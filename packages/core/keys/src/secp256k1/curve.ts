/** One signature to check. */
export interface SignatureCheck {
  /** A compressed point. */
  readonly publicKey: Uint8Array
  /** The 32 bytes that were signed. */
  readonly digest: Uint8Array
  /** DER. */
  readonly signature: Uint8Array
}

/** Checks many signatures at once, on several threads where the native binding is in use. */
export interface BatchVerifier {
  /** One answer for each check, in order. Calls may overlap. */
  verify(checks: readonly SignatureCheck[]): Promise<boolean[]>
  /** Ends its threads at once. They never keep an idle process alive, and end by themselves after a while. */
  close(): void
}

/** ECDSA with RFC 6979 nonces, a low S and strict DER, so that every implementation gives the same bytes. */
export interface Secp256k1 {
  /** True for libsecp256k1, false for `@noble/secp256k1`. */
  readonly native: boolean
  /** Compressed unless `compressed` is false. Throws ERR_INVALID if `privateKey` is not 32 bytes in range. */
  publicKey(privateKey: Uint8Array, compressed?: boolean): Uint8Array
  /** The signature, as DER, of a digest of 32 bytes. */
  sign(digest: Uint8Array, privateKey: Uint8Array): Uint8Array
  /** The same, over the SHA-256 of `message`. */
  signMessage(message: Uint8Array, privateKey: Uint8Array): Uint8Array
  /** False for a high S, an uncompressed key and anything malformed. Never throws. */
  verify(check: SignatureCheck): boolean
  /** The same, over the SHA-256 of `message`. */
  verifyMessage(message: Uint8Array, signature: Uint8Array, publicKey: Uint8Array): boolean
  /** A verifier with threads of its own, so keep it for many batches. */
  batchVerifier(): BatchVerifier
}
