import { base64pad } from 'multiformats/bases/base64'
import type { FindCut } from './content-defined.ts'

/** A WebAssembly module that says whether a stride of bytes holds a cut. */
export interface Scanner {
  readonly base64: string
  /** The bytes before a position that decide it. */
  readonly window: number
  readonly mask: number
  /** What the module expects at the start of its memory. */
  tables(): Int32Array
}

interface Loaded {
  readonly input: Uint8Array
  hasCut(mask: number): number
}

const STRIDE = 4096
const STRIDE_AT = 8192
/** With a cut in most strides, there is nothing to skip. */
const LEAST_MASK = 4 * STRIDE - 1

/** Null where there is no WebAssembly, or a page's policy forbids it. */
function load({ base64, window, tables }: Scanner): Loaded | null {
  try {
    const code = base64pad.baseDecode(base64)
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(code))
    const { buffer } = exports.memory as WebAssembly.Memory
    const view = new DataView(buffer)
    for (const [index, word] of tables().entries()) view.setInt32(4 * index, word, true)
    return { input: new Uint8Array(buffer, STRIDE_AT - window), hasCut: exports.hasCut as Loaded['hasCut'] }
  } catch {
    return null
  }
}

/** The same cuts as `findCut`, which is left only the strides that the scanner cannot rule out. */
export function skipping(findCut: FindCut, scanner: Scanner): FindCut {
  const { window, mask } = scanner
  if (mask < LEAST_MASK) return findCut
  let loaded: Loaded | null | undefined
  return (bytes, from, to) => {
    if (loaded === undefined) loaded = load(scanner)
    let at = from
    for (; loaded !== null && at + STRIDE <= to; at += STRIDE) {
      loaded.input.set(bytes.subarray(at - window, at + STRIDE))
      if (loaded.hasCut(mask)) break
    }
    return findCut(bytes, at, to)
  }
}
