import { loadSecp256k1, randomSecp256k1Key } from '@hashloom/keys/secp256k1'

// Ends verifiers, and then the process, at many different moments of their threads' work.
const curve = await loadSecp256k1()
const [key, digest] = [randomSecp256k1Key(), new Uint8Array(32).fill(1)]
const checks = Array(3000).fill({ publicKey: curve.publicKey(key), digest, signature: curve.sign(digest, key) })
for (let round = 0; round < 12; round++) {
  const verifier = curve.batchVerifier()
  void verifier.verify(checks)
  await new Promise((resolve) => setTimeout(resolve, 10 * round))
  if (round % 2 === 0) verifier.close()
}
console.log(curve.native)
process.exit(0)
