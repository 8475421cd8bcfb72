/** Where a block lies, and since when it counts as in use. */
export interface Location {
  readonly pack: number
  /** Of the block's record in the pack. */
  readonly offset: number
  /** Of the block alone. */
  readonly size: number
  /** The number of the journal record that last wrote, reused or adopted the block. */
  readonly stamp: number
}

export const LOCATION_SIZE = 18

export function writeLocation({ pack, offset, size, stamp }: Location, target: Buffer, at: number): Buffer {
  target.writeUInt32LE(pack, at)
  target.writeUInt32LE(offset, at + 4)
  target.writeUInt32LE(size, at + 8)
  target.writeUIntLE(stamp, at + 12, 6)
  return target
}

export function readLocation(source: Buffer, at: number): Location {
  return {
    pack: source.readUInt32LE(at),
    offset: source.readUInt32LE(at + 4),
    size: source.readUInt32LE(at + 8),
    stamp: source.readUIntLE(at + 12, 6),
  }
}
