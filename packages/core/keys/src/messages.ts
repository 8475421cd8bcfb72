import { HashloomError } from '@hashloom/interface'
import { encodeText } from '@hashloom/text'
import { concatBytes } from '@noble/hashes/utils.js'
import type { PrivateKey } from './private-key.ts'
import { type PublicKey, publicKeyFromPeerId } from './public-key.ts'

/** The prefix is Kubo's. It keeps such a signature from passing as that of an IPNS record or a handshake. */
function prefixed(data: Uint8Array | string): Uint8Array {
  if (typeof data !== 'string' && !(data instanceof Uint8Array)) {
    throw new HashloomError('ERR_INVALID', 'the data to sign or verify is bytes or text')
  }
  const bytes = typeof data === 'string' ? encodeText(data, 'the text to sign or verify') : data
  return concatBytes(new TextEncoder().encode('libp2p-key signed message:'), bytes)
}

/** As `ipfs key sign`. */
export async function signMessage(key: PrivateKey, data: Uint8Array | string): Promise<Uint8Array> {
  return key.sign(prefixed(data))
}

/** As `ipfs key verify`. `signer` is a public key, or a peer id that holds one. */
export async function verifyMessage(
  signer: PublicKey | string,
  data: Uint8Array | string,
  signature: Uint8Array,
): Promise<boolean> {
  const key = typeof signer === 'string' ? publicKeyFromPeerId(signer) : signer
  if (key) return key.verify(prefixed(data), signature)
  throw new HashloomError('ERR_NOT_FOUND', `the peer id ${signer} is only a hash of its key, so the key is needed too`)
}
