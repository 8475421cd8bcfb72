import type { Secp256k1 } from '../secp256k1/curve.ts'

/** Undefined on a platform with no prebuilt binding, and when optional dependencies were left out. */
export async function loadNative(): Promise<Secp256k1 | undefined> {
  return (await import('./native.ts')).native
}
