import { hasCode } from '@hashloom/interface'
import { BASES } from '../bases.ts'
import { type Command, command } from '../definition.ts'
import { CODEC_NAMES, HASH_NAMES } from '../multicodecs.ts'
import { lines } from '../text.ts'

const LIBP2P_KEY = 0x72

export const listBases: Command = command({
  summary: 'List the multibase encodings',
  options: {
    prefix: { type: 'boolean', help: 'Show the prefix of each' },
    numeric: { type: 'boolean', help: 'Show the code of each' },
  },
  run() {
    // Kubo's order: by letter, with the lower case first.
    const rank = (prefix: string): number => 2 * prefix.toLowerCase().codePointAt(0)! + Number(/[A-Z]/.test(prefix))
    const sorted = BASES.toSorted((a, b) => rank(a.prefix) - rank(b.prefix))
    return sorted.map(({ name, prefix }) => ({ Code: prefix.codePointAt(0)!, Name: name }))
  },
  text: (bases, { options }) =>
    lines(
      bases.map(({ Code, Name }) => {
        const prefix = options.prefix ? [Code === 0 ? ' ' : String.fromCodePoint(Code)] : []
        const columns = [...prefix, ...(options.numeric ? [String(Code).padStart(7)] : [])]
        return columns.length === 0 ? Name : `${columns.join(' ')}  ${Name}`
      }),
    ),
})

function listOf(
  summary: string,
  names: ReadonlyMap<number, string>,
  find: (code: number) => Promise<unknown>,
): Command {
  return command({
    summary,
    options: {
      numeric: { type: 'boolean', alias: 'n', help: 'Show the code of each' },
      supported: { type: 'boolean', alias: 's', help: 'List only those that are built in' },
    },
    async run({ options }) {
      const listed: { Code: number; Name: string }[] = []
      for (const [Code, Name] of names) {
        try {
          if (options.supported) await find(Code)
          listed.push({ Code, Name })
        } catch (error) {
          if (!hasCode(error, 'ERR_INVALID') && !hasCode(error, 'ERR_UNKNOWN_CODEC')) throw error
        }
      }
      return listed
    },
    text: (listed, { options }) =>
      lines(listed.map(({ Code, Name }) => (options.numeric ? `${String(Code).padStart(5)}  ${Name}` : Name))),
  })
}

export const listCodecs: Command = listOf(
  'List the codecs that a CID can name',
  CODEC_NAMES,
  async (code) => code === LIBP2P_KEY || (await import('@hashloom/dag')).findCodec(code),
)

export const listHashes: Command = listOf('List the hash functions that a CID can name', HASH_NAMES, async (code) =>
  (await import('@hashloom/hashes')).findHasher(code),
)
