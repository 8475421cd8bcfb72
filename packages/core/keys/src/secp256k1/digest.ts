import { messageDigest as onPlatform } from '#secp256k1'

/** The SHA-256 that a signature is over, at once and with no multihash around it. */
export const messageDigest: (message: Uint8Array) => Uint8Array = onPlatform
