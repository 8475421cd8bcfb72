/**
 * Ed25519, secp256k1, ECDSA and RSA keys in the forms that Kubo and libp2p use, and a keystore for them. It does not
 * depend on libp2p. See Identities and keys.
 *
 * @example
 * ```js
 * import { exportKey, generateKey, importKey, signMessage, verifyMessage } from '@hashloom/keys'
 *
 * const key = await generateKey({ type: 'ed25519' })
 * const signature = await signMessage(key, 'hello')
 * console.log(await verifyMessage(key.id, 'hello', signature)) // => true
 *
 * const pem = await exportKey(key, { format: 'pem' })
 * console.log((await importKey(pem)).id === key.id) // => true
 * ```
 *
 * @module
 */

export { type ExportOptions, exportKey, type ImportOptions, importKey } from './formats.ts'
export { createKeystore, type KeyInfo, type Keystore, type RotateOptions } from './keystore.ts'
export { signMessage, verifyMessage } from './messages.ts'
export { formatPeerId, parsePeerId } from './peer-id.ts'
export { type GenerateOptions, generateKey, type PrivateKey, privateKeyFromRaw } from './private-key.ts'
export type { KeyAlgorithm, KeyType } from './protobuf.ts'
export { type PublicKey, publicKeyFromPeerId, publicKeyFromProtobuf } from './public-key.ts'
export { hasNativeSecp256k1 } from './secp256k1/load.ts'
export { openVault, type Vault } from './vault/vault.ts'
