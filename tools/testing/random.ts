import { createCipheriv, createHash } from 'node:crypto'

/** Every random test derives from this, so a run repeats. Set HASHLOOM_SEED to explore others. */
export const seed: number = Number(process.env.HASHLOOM_SEED ?? 1)

/** Incompressible bytes that depend only on `label`. */
export function seededBytes(length: number, label: string | number = 0): Uint8Array<ArrayBuffer> {
  const key = createHash('sha256').update(String(label)).digest()
  const stream = createCipheriv('aes-256-ctr', key, new Uint8Array(16))
  return new Uint8Array(stream.update(new Uint8Array(length)))
}
