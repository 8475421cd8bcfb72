// Node's CRC-32 takes longer than reading a block does. So a large block is first reduced to 16 lanes of 32 bits, each
// fed every sixteenth word by the round of xxHash32. A round can be undone, so a changed word always changes its lane.
import { WASM_BASE64 } from './lanes.wasm.ts'

export const STRIPE = 64
/** Copied at a time: it stays in the processor's first cache. */
const PIECE = 16 * 1024

/** Reduces whole stripes to one. What it returns is valid until the next call. */
export type Reduce = (stripes: Uint8Array) => Uint8Array

function stir(stripes: Uint8Array): Uint8Array {
  const words = new DataView(stripes.buffer, stripes.byteOffset, stripes.length)
  const lanes = new DataView(new ArrayBuffer(STRIPE))
  for (let at = 0; at < stripes.length; at += 4) {
    const sum = lanes.getInt32(at % STRIPE, true) + Math.imul(words.getInt32(at, true), 0x85ebca77)
    lanes.setInt32(at % STRIPE, Math.imul((sum << 13) | (sum >>> 19), 0x9e3779b1), true)
  }
  return new Uint8Array(lanes.buffer)
}

function onWebAssembly(): Reduce {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(WASM_BASE64, 'base64')))
  const memory = new Uint8Array((exports.memory as WebAssembly.Memory).buffer)
  const stirPiece = exports.stir as (length: number) => void
  const lanes = memory.subarray(0, STRIPE)
  return (stripes) => {
    lanes.fill(0)
    for (let at = 0; at < stripes.length; at += PIECE) {
      const piece = stripes.subarray(at, at + PIECE)
      memory.set(piece, STRIPE)
      stirPiece(piece.length)
    }
    return lanes
  }
}

/** With vector instructions, unless the process has no WebAssembly or no address space to spare for it. */
export function laneReducer(): Reduce {
  let reduce: Reduce | undefined
  return (stripes) => {
    try {
      reduce ??= onWebAssembly()
    } catch {
      reduce = stir
    }
    return reduce(stripes)
  }
}
