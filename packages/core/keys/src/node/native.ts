import { hash } from 'node:crypto'
import type { Secp256k1, SignatureCheck } from '../secp256k1/curve.ts'
import { checkPrivateKey } from '../secp256k1/private-key.ts'
import { compactSignature, type LoadedBinding, loadBinding } from './binding.ts'
import { threadedVerifier } from './threads.ts'

function onBinding(loaded: LoadedBinding): Secp256k1 {
  const { binding } = loaded
  const sha256 = (message: Uint8Array): Uint8Array => hash('sha256', message, 'buffer')

  function sign(digest: Uint8Array, privateKey: Uint8Array): Uint8Array {
    return binding.signatureExport(binding.ecdsaSign(digest, privateKey).signature)
  }

  function verify({ publicKey, digest, signature }: SignatureCheck): boolean {
    const compact = compactSignature(binding, signature)
    if (publicKey.length !== 33 || !compact) return false
    try {
      return binding.ecdsaVerify(compact, digest, publicKey)
    } catch {
      return false
    }
  }

  return {
    native: true,
    publicKey(privateKey, compressed = true) {
      checkPrivateKey(privateKey)
      return binding.publicKeyCreate(privateKey, compressed)
    },
    sign,
    signMessage: (message, privateKey) => sign(sha256(message), privateKey),
    verify,
    verifyMessage: (message, signature, publicKey) => verify({ publicKey, digest: sha256(message), signature }),
    batchVerifier: () => threadedVerifier(loaded, verify),
  }
}

const loaded = loadBinding()

export const native: Secp256k1 | undefined = loaded && onBinding(loaded)
