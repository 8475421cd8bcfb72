import type { Secp256k1 } from './curve.ts'

export async function loadNative(): Promise<Secp256k1 | undefined> {
  return undefined
}
