import { secp256k1 } from '@noble/curves/secp256k1.js'
import { sha256 } from '@noble/hashes/sha2.js'
import type { Secp256k1, SignatureCheck } from './curve.ts'
import { checkPrivateKey } from './private-key.ts'

/** A check takes milliseconds here, so a batch pauses after this many of them to let a page draw. */
const PAUSE_AFTER_MS = 40

function sign(digest: Uint8Array, privateKey: Uint8Array): Uint8Array {
  return secp256k1.sign(digest, privateKey, { prehash: false, lowS: true, format: 'der' })
}

function verify({ publicKey, digest, signature }: SignatureCheck): boolean {
  if (publicKey.length !== 33 || digest.length !== 32) return false
  try {
    return secp256k1.verify(signature, digest, publicKey, { prehash: false, lowS: true, format: 'der' })
  } catch {
    return false
  }
}

async function verifyAll(checks: readonly SignatureCheck[]): Promise<boolean[]> {
  const answers: boolean[] = []
  let since = performance.now()
  for (const check of checks) {
    answers.push(verify(check))
    if (performance.now() - since < PAUSE_AFTER_MS) continue
    await new Promise((resolve) => setTimeout(resolve))
    since = performance.now()
  }
  return answers
}

export const portable: Secp256k1 = {
  native: false,
  publicKey(privateKey, compressed = true) {
    checkPrivateKey(privateKey)
    return secp256k1.getPublicKey(privateKey, compressed)
  },
  sign,
  signMessage: (message, privateKey) => sign(sha256(message), privateKey),
  verify,
  verifyMessage: (message, signature, publicKey) => verify({ publicKey, digest: sha256(message), signature }),
  batchVerifier: () => ({ verify: verifyAll, close() {} }),
}
