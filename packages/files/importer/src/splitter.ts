import { type Chunker, HashloomError, LIMITS } from '@hashloom/interface'
import { HEAD, TAIL } from './leaf.ts'

/** A pool of cells. A cell is a buffer for one chunk, at offset `HEAD`, with room for a leaf's framing around it. */
export interface Cells {
  take(size: number): Uint8Array
  giveBack(cell: Uint8Array): void
}

/**
 * Gets each chunk, which is valid only during the call. If `cell` is given, the chunk lies in it at `HEAD`, and a
 * handler that returns true keeps the cell.
 */
export type OnChunk = (chunk: Uint8Array, cell?: Uint8Array) => boolean

export function cellSize({ maxSize }: Chunker): number {
  return HEAD + maxSize + TAIL
}

/** Runs a chunker over bytes that come in pieces of any size. Only a chunk that spans pieces is copied here. */
export class Splitter {
  readonly #chunker: Chunker
  readonly #cells: Cells
  readonly #onChunk: OnChunk
  #cell: Uint8Array | undefined
  #filled = 0

  constructor(chunker: Chunker, cells: Cells, onChunk: OnChunk) {
    if (!Number.isInteger(chunker.maxSize) || chunker.maxSize < 1 || chunker.maxSize > LIMITS.blockSize) {
      throw new HashloomError(
        'ERR_INVALID',
        `a chunker's maxSize is from 1 to ${LIMITS.blockSize}, not ${chunker.maxSize}`,
      )
    }
    this.#chunker = chunker
    this.#cells = cells
    this.#onChunk = onChunk
  }

  /** The caller may reuse `piece` afterwards. With `end`, it is the last. */
  write(piece: Uint8Array, end: boolean): void {
    const { maxSize } = this.#chunker
    for (let at = 0; at < piece.length; ) {
      const rest = at === 0 ? piece : piece.subarray(at)
      if (this.#filled === 0 && (end || rest.length >= maxSize)) at += this.#cut(rest, end)
      else at += this.#fill(rest)
    }
    if (!end) return
    this.#cutCell(true)
    if (this.#cell !== undefined) this.#cells.giveBack(this.#cell)
    this.#cell = undefined
  }

  /** How many of the bytes so far lie after the last cut. */
  uncut(): number {
    this.#cutCell(false)
    return this.#filled
  }

  /** Returns how many bytes of `bytes` it is done with. */
  #fill(bytes: Uint8Array): number {
    const { maxSize } = this.#chunker
    const taken = Math.min(bytes.length, maxSize - this.#filled)
    this.#cell ??= this.#cells.take(cellSize(this.#chunker))
    this.#cell.set(taken === bytes.length ? bytes : bytes.subarray(0, taken), HEAD + this.#filled)
    this.#filled += taken
    // What lies past the cut is left in the piece if it all came from there, and so is not copied a second time.
    return this.#filled < maxSize ? taken : taken - this.#cutCell(false, taken)
  }

  /** Cuts what is in the cell. A rest of at most `droppable` bytes is forgotten, and its length returned. */
  #cutCell(end: boolean, droppable = 0): number {
    if (this.#filled === 0) return 0
    const bytes = this.#cell!.subarray(HEAD, HEAD + this.#filled)
    const lengths = this.#lengths(bytes, end)
    let at = 0
    for (const length of lengths) {
      // The framing of a kept cell overwrites what follows its chunk.
      const offered = length === bytes.length || (lengths.length === 1 && bytes.length - length <= droppable)
      if (this.#onChunk(bytes.subarray(at, at + length), offered ? this.#cell : undefined)) this.#cell = undefined
      at += length
    }
    const rest = bytes.length - at
    this.#filled = rest <= droppable ? 0 : rest
    if (this.#filled > 0) bytes.copyWithin(0, at)
    return rest - this.#filled
  }

  #cut(bytes: Uint8Array, end: boolean): number {
    let at = 0
    for (const length of this.#lengths(bytes, end)) {
      this.#onChunk(length === bytes.length ? bytes : bytes.subarray(at, at + length))
      at += length
    }
    return at
  }

  /** A chunker may be the user's, and a wrong answer would lose bytes or never end. */
  #lengths(bytes: Uint8Array, end: boolean): number[] {
    const { maxSize } = this.#chunker
    const lengths = this.#chunker.cut(bytes, end)
    let rest = bytes.length
    for (const length of lengths)
      rest -= Number.isInteger(length) && length > 0 && length <= maxSize ? length : Infinity
    if (rest < 0 || rest >= (end ? 1 : maxSize)) {
      const cuts = `${lengths.slice(0, 8).join(', ')}${lengths.length > 8 ? ', …' : ''}`
      throw new HashloomError('ERR_INVALID', `a chunker with maxSize ${maxSize} cut ${bytes.length} bytes as [${cuts}]`)
    }
    return lengths
  }
}
