/**
 * Checks signatures in a browser, with libsecp256k1 as WebAssembly in workers. `createNode` does so by itself; give
 * `wasmVerifier` to `createDatabases` as `batchVerifier`.
 *
 * @example
 * ```js
 * import { loadSecp256k1, messageDigest, randomSecp256k1Key } from '@hashloom/keys/secp256k1'
 * import { wasmVerifier } from '@hashloom/secp256k1-wasm'
 *
 * const [curve, key] = [await loadSecp256k1(), randomSecp256k1Key()]
 * const digest = messageDigest(Uint8Array.of(1))
 * const verifier = wasmVerifier(curve)
 * const [valid] = await verifier.verify([{ publicKey: curve.publicKey(key), digest, signature: curve.sign(digest, key) }])
 * console.log(valid) // => true
 * verifier.close()
 * ```
 *
 * @module
 */

export { wasmVerifier } from './verifier.ts'
