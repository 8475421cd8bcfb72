import { loadNative, loadPortable } from '#secp256k1'
import type { Secp256k1 } from './curve.ts'

/**
 * libsecp256k1 where its prebuilt binding loads, and `@noble/secp256k1` elsewhere or with `native: false`. In Node,
 * neither is loaded before this call. Keep the result: it is cheap to hold.
 */
export async function loadSecp256k1({ native = true }: { readonly native?: boolean } = {}): Promise<Secp256k1> {
  return (native ? await loadNative() : undefined) ?? loadPortable()
}

/** Whether libsecp256k1 signs and verifies here. If not, `@noble/secp256k1` gives the same bytes more slowly. */
export async function hasNativeSecp256k1(): Promise<boolean> {
  return (await loadSecp256k1()).native
}
