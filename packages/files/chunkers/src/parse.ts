import { type Chunker, HashloomError } from '@hashloom/interface'
import { buzhash } from './buzhash.ts'
import { fixedSize } from './fixed.ts'
import { rabin } from './rabin.ts'

/** The chunker that Kubo's `--chunker` names with `text`. */
export function parseChunker(text: string): Chunker {
  try {
    return parse(text)
  } catch (cause) {
    if (!(cause instanceof HashloomError)) throw cause
    throw new HashloomError(cause.code, `bad chunker ${JSON.stringify(text)}: ${cause.message}`, { cause })
  }
}

function parse(text: string): Chunker {
  if (text === '' || text === 'default') return fixedSize()
  if (text === 'buzhash') return buzhash()
  if (text === 'rabin') return rabin()
  const [, size] = /^size-(\d+)$/.exec(text) ?? []
  if (size !== undefined) return fixedSize(Number(size))
  const [, alone] = /^rabin-(\d+)$/.exec(text) ?? []
  if (alone !== undefined) return rabin({ average: Number(alone) })
  const [, min, average, max] = /^rabin-(?:min:)?(\d+)-(?:avg:)?(\d+)-(?:max:)?(\d+)$/.exec(text) ?? []
  if (min !== undefined) return rabin({ min: Number(min), average: Number(average), max: Number(max) })
  throw new HashloomError('ERR_INVALID', 'use size-BYTES, rabin, rabin-AVERAGE, rabin-MIN-AVERAGE-MAX or buzhash')
}
