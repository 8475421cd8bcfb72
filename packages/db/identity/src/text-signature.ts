import { fromHex, toHex } from '@hashloom/keys/hex'
import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
import { encodeText } from '@hashloom/text'

// An identity's signatures are over text, hex included, and are written in hex themselves.

export async function signText(text: string, privateKey: Uint8Array): Promise<string> {
  return toHex((await loadSecp256k1()).signMessage(encodeText(text, 'the text that an identity signs'), privateKey))
}

export async function verifyText(text: string, signature: string, publicKey: string): Promise<boolean> {
  const der = fromHex(signature)
  const point = fromHex(publicKey)
  return !!der && !!point && (await loadSecp256k1()).verifyMessage(new TextEncoder().encode(text), der, point)
}
