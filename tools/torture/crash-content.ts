import { seededBytes } from '../testing/random.ts'

/** Small for most labels, and two leaves for some. */
export function contentOf(label: string | number): Uint8Array {
  const [size] = seededBytes(1, label)
  return seededBytes(size! % 4 === 0 ? 300_000 : size!, label)
}
