import { findCodec } from '@hashloom/dag'
import { messageOf } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { badCar, type Input } from './input.ts'

export const HEADER_LIMIT: number = 1024 * 1024
const V2_HEADER = 40

export interface Header {
  readonly version: 1 | 2
  readonly roots: CID[]
  /** The offset at which the blocks end. Version 1 has none: it ends with its source. */
  readonly end: number | undefined
}

/** Leaves `input` at the first block. */
export async function readHeader(input: Input): Promise<Header> {
  const outer = await readPlainHeader(input)
  if (outer !== 'wrapper') return { version: 1, roots: outer, end: undefined }

  const start = input.offset
  const fields = await input.exactly(V2_HEADER, 'the version 2 header', start)
  const view = new DataView(fields.buffer, fields.byteOffset)
  const dataOffset = Number(view.getBigUint64(16, true))
  const end = dataOffset + Number(view.getBigUint64(24, true))
  if (dataOffset < input.offset) throw badCar(start, `the data is said to start at ${dataOffset}, inside the header`)
  await input.skipTo(dataOffset)
  if (input.offset < dataOffset) throw badCar(start, `it is cut short at offset ${input.offset}, before its data`)
  const roots = await readPlainHeader(input)
  if (roots === 'wrapper') throw badCar(dataOffset, 'a version 2 CAR must hold a version 1 CAR')
  if (input.offset > end) throw badCar(dataOffset, `the header runs past the end of the data, at ${end}`)
  return { version: 2, roots, end }
}

async function readPlainHeader(input: Input): Promise<CID[] | 'wrapper'> {
  const start = input.offset
  const length = await input.varint('the header')
  if (length > HEADER_LIMIT) {
    throw badCar(start, `the header has ${length} bytes; the limit is ${HEADER_LIMIT}`, 'ERR_LIMIT')
  }
  const bytes = await input.exactly(length, 'the header', start)
  let header: { version?: unknown; roots?: unknown } | null
  try {
    header = findCodec('dag-cbor').decode(bytes.slice()) as typeof header
  } catch (error) {
    throw badCar(start, `the header is not dag-cbor, so this may not be a CAR at all (${messageOf(error)})`)
  }
  if (header?.version === 2) return 'wrapper'
  if (header?.version !== 1) throw badCar(start, 'the header names neither version 1 nor version 2')
  // Go writes a list of no roots as null.
  const roots = header.roots === null ? [] : header.roots
  if (!Array.isArray(roots) || !roots.every((root) => root instanceof CID)) {
    throw badCar(start, 'the roots in the header are not a list of CIDs')
  }
  return roots
}
