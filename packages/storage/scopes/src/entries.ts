/** How an entry starts: a map of nine, `v: 2`, and the key `id`. Then comes a text of 58 bytes, if it is an address. */
const ENTRY_START = [0xa9, 0x61, 0x76, 0x02, 0x62, 0x69, 0x64, 0x78, 58]

/** The database whose entry these bytes are, if they are one. Entries are most of all blocks, and so need no row. */
export function databaseOf(bytes: Uint8Array): string | undefined {
  if (!ENTRY_START.every((byte, index) => bytes[index] === byte)) return undefined
  return String.fromCharCode(...bytes.subarray(ENTRY_START.length, ENTRY_START.length + 58))
}
