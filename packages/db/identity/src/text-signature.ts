import { fromHex, toHex } from '@hashloom/keys/hex'
import { loadSecp256k1 } from '@hashloom/keys/secp256k1'

// An identity's signatures are over text, hex included, and are written in hex themselves.

export async function signText(text: string, privateKey: Uint8Array): Promise<string> {
  return toHex((await loadSecp256k1()).signMessage(new TextEncoder().encode(text), privateKey))
}

export async function verifyText(text: string, signature: string, publicKey: string): Promise<boolean> {
  const der = fromHex(signature)
  const point = fromHex(publicKey)
  return !!der && !!point && (await loadSecp256k1()).verifyMessage(new TextEncoder().encode(text), der, point)
}
