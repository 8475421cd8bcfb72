import { HashloomError, messageOf } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { BASES, type Base, findBase } from '../bases.ts'
import { type CliRequest, command, type Group } from '../definition.ts'
import { CODEC_NAMES, codecCode, HASH_NAMES } from '../multicodecs.ts'
import { listBases, listCodecs, listHashes } from './cid-tables.ts'

const DAG_PB = 0x70
/** Base 36 and base 58 take quadratic time, so longer text is refused unread. */
const LONGEST = 8192

interface Conversion {
  readonly format: string
  readonly version?: 0 | 1 | undefined
  readonly codec?: number | undefined
  readonly base?: Base | undefined
}

interface Formatted {
  readonly CidStr: string
  readonly Formatted: string
  readonly ErrorMsg: string
}

const args = { cid: { help: 'The CIDs', variadic: true, stdin: true } } as const
const text = ({ Formatted }: Formatted): string => `${Formatted}\n`

export const commands: Group = {
  'cid bases': listBases,
  'cid codecs': listCodecs,
  'cid hashes': listHashes,

  'cid base32': command({
    summary: 'Convert CIDs to version 1 in base32',
    args,
    run: ({ args }) => convertAll(args.cid, { format: '%s', version: 1, base: findBase('base32') }),
    text,
    cli: showAll,
  }),

  'cid format': command({
    summary: 'Convert CIDs, or print their parts',
    description: `In the format, these stand for a part of the CID:

  %s  the CID            %S  the same without its base prefix
  %m  the multihash      %M  the same without a base prefix
  %d  the digest         %D  the same without a base prefix
  %b  the base's name    %B  its prefix
  %v  cidv0 or cidv1     %V  0 or 1
  %c  the codec's name   %C  its code
  %h  the hash's name    %H  its code
  %L  the digest's size  %P  %v-%c-%h-%L
  %%  a percent sign`,
    args,
    options: {
      f: { type: 'string', default: '%s', help: 'The format' },
      v: { type: 'string', help: 'The version to convert to' },
      mc: { type: 'string', help: 'The codec to convert to' },
      b: { type: 'string', help: 'The base to write in' },
    },
    run({ args, options: { f: format, v, mc, b } }) {
      const refuse = (problem: string): never => {
        throw new HashloomError('ERR_INVALID', problem)
      }
      if (!format.includes('%') || format.replace(/%[%bBvVcChHLmMdDsSP]/g, '').includes('%')) {
        refuse(`invalid format string: ${JSON.stringify(format)}`)
      }
      if (v && v !== '0' && v !== '1') refuse(`invalid cid version: ${JSON.stringify(v)}`)
      const codec = mc ? codecCode(mc) : undefined
      const base = b ? findBase(b) : undefined
      if (v === '0' && (codec ?? DAG_PB) !== DAG_PB) refuse('cannot convert to CIDv0 with any codec other than dag-pb')
      if (v === '0' && base && base.name !== 'base58btc') {
        refuse('cannot convert to CIDv0 with any multibase other than the implicit base58btc')
      }
      return convertAll(args.cid, { format, codec, base, version: v === '0' ? 0 : v || base ? 1 : undefined })
    },
    text,
    cli: showAll,
  }),
}

async function* convertAll(cids: readonly string[], conversion: Conversion): AsyncIterable<Formatted> {
  for (const given of cids) {
    const CidStr = given.trim()
    try {
      yield { CidStr, Formatted: convert(CidStr, conversion), ErrorMsg: '' }
    } catch (error) {
      yield { CidStr, Formatted: '', ErrorMsg: `invalid cid: ${messageOf(error)}` }
    }
  }
}

/** One CID that is bad does not hold up the rest. */
async function showAll({ run, show, terminal }: CliRequest<object, object, Formatted>): Promise<void> {
  let failed = false
  for await (const value of run()) {
    failed ||= value.ErrorMsg !== ''
    if (value.ErrorMsg === '' || terminal.json) await show(value)
    else terminal.warn(`${value.CidStr}: ${value.ErrorMsg}\n`)
  }
  if (failed) throw new HashloomError('ERR_INVALID', 'errors while displaying some entries')
}

/** Reads every base that it can write, which is more than a content path may use. */
function convert(given: string, { format, version, codec, base }: Conversion): string {
  const bare = given.length === 46 && given.startsWith('Qm')
  const own = BASES.find(({ prefix }) => (bare ? 'z' : given).startsWith(prefix))
  if (own === undefined) throw new Error('selected encoding not supported')
  if (given.length > LONGEST) throw new Error('it is too long')
  let cid: CID = CID.decode(own.decoder.decode(bare ? `z${given}` : given))
  if (codec !== undefined && codec !== cid.code) cid = CID.createV1(codec, cid.multihash)
  if (version !== undefined) cid = version === 0 ? cid.toV0() : cid.toV1()
  return render(format, cid, cid.version === 0 ? findBase('base58btc') : (base ?? own))
}

function render(format: string, cid: CID, base: Base): string {
  const { multihash } = cid
  const prefixed = (bytes: Uint8Array): string => base.encoder.encode(bytes)
  const plain = (bytes: Uint8Array): string => prefixed(bytes).slice(base.prefix.length)
  const parts: Record<string, () => string | number> = {
    '%': () => '%',
    b: () => base.name,
    B: () => base.prefix,
    v: () => `cidv${cid.version}`,
    V: () => cid.version,
    c: () => CODEC_NAMES.get(cid.code) ?? `Code(${cid.code})`,
    C: () => cid.code,
    h: () => HASH_NAMES.get(multihash.code) ?? `Code(${multihash.code})`,
    H: () => multihash.code,
    L: () => multihash.size,
    m: () => prefixed(multihash.bytes),
    M: () => plain(multihash.bytes),
    d: () => prefixed(multihash.digest),
    D: () => plain(multihash.digest),
    s: () => (cid.version === 0 ? plain : prefixed)(cid.bytes),
    S: () => plain(cid.bytes),
    P: () => render('%v-%c-%h-%L', cid, base),
  }
  return format.replace(/%(.)/g, (_, letter: string) => String(parts[letter]!()))
}
