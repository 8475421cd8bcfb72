/** Setuid, setgid and sticky: where POSIX has each, and where Go's FileMode, which Kubo's client sends, has it. */
const SPECIAL_BITS = [
  [0o4000, 1 << 23],
  [0o2000, 1 << 22],
  [0o1000, 1 << 20],
] as const

/** Takes a POSIX mode too, which is what other clients send. */
export function fromGoMode(mode: number): number {
  return SPECIAL_BITS.reduce((bits, [posix, go]) => (mode & go ? bits | posix : bits), mode & 0o7777)
}

export function toGoMode(mode: number): number {
  return SPECIAL_BITS.reduce((bits, [posix, go]) => (mode & posix ? bits | go : bits), mode & 0o777)
}
