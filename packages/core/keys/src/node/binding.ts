import { createRequire } from 'node:module'

/** What is used of the `secp256k1` package. Its functions throw on a key or signature that does not parse. */
export interface Binding {
  publicKeyCreate(privateKey: Uint8Array, compressed: boolean): Uint8Array
  publicKeyConvert(publicKey: Uint8Array, compressed: boolean): Uint8Array
  ecdsaSign(digest: Uint8Array, privateKey: Uint8Array): { signature: Uint8Array }
  ecdsaVerify(compact: Uint8Array, digest: Uint8Array, publicKey: Uint8Array): boolean
  signatureImport(der: Uint8Array): Uint8Array
  signatureExport(compact: Uint8Array): Uint8Array
  contextRandomize(seed: Uint8Array): void
}

export interface LoadedBinding {
  readonly binding: Binding
  /** Where a worker thread finds it. */
  readonly path: string
}

export function loadBinding(): LoadedBinding | undefined {
  try {
    const require = createRequire(import.meta.url)
    // The package's main file would fall back to `elliptic`, which is slower than the portable path.
    const path = require.resolve('secp256k1/bindings.js')
    const binding: Binding = require(path)
    // Blinds signing against side channels. The signatures stay the same.
    binding.contextRandomize(crypto.getRandomValues(new Uint8Array(32)))
    return { binding, path }
  } catch {
    return undefined
  }
}

/** The R and S of a signature as 64 bytes, or undefined unless it is strict DER. */
export function compactSignature(binding: Binding, der: Uint8Array): Uint8Array | undefined {
  // Node may hand over an empty array as a null pointer, at which libsecp256k1 aborts the process.
  if (der.length === 0) return undefined
  try {
    return binding.signatureImport(der)
  } catch {
    return undefined
  }
}
