import { type AbortOptions, type BlockReader, HashloomError, hasCode, LIMITS } from '@hashloom/interface'
import { DAG_PB, decodeCid, decodeNode } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { command, type Group } from '../definition.ts'
import { formatSize } from '../text.ts'
import { FLUSH } from './files-options.ts'

const FORMAT = `<hash>
Size: <size>
CumulativeSize: <cumulsize>
ChildBlocks: <childs>
Type: <type>
Mode: <mode> (<mode-octal>)
Mtime: <mtime>`
const NOT_SET = 'not set'

// Kubo reports a mode as Go holds it, with these bits in other places than POSIX has them.
const GO_DIRECTORY = 1 << 31
const GO_SYMLINK = 1 << 27
const GO_BITS = [
  { posix: 0, go: GO_DIRECTORY, letter: 'd' },
  { posix: 0, go: GO_SYMLINK, letter: 'l' },
  { posix: 0o4000, go: 1 << 23, letter: 'u' },
  { posix: 0o2000, go: 1 << 22, letter: 'g' },
  { posix: 0o1000, go: 1 << 20, letter: 't' },
]

export const statCommands: Group = {
  'files stat': command({
    summary: 'Describe a file or a directory',
    args: { path: { help: 'A path here, or /ipfs/CID/...', anyBytes: true } },
    options: {
      format: {
        type: 'string',
        default: FORMAT,
        help: 'Text with <hash> <size> <cumulsize> <type> <childs> <mode> <mode-octal> <mtime> <mtime-secs> <mtime-nsecs>',
      },
      hash: { type: 'boolean', help: 'Print only the CID' },
      size: { type: 'boolean', help: 'Print only the cumulative size' },
      'with-local': { type: 'boolean', help: 'Also find how much of it is stored here' },
      ...FLUSH,
    },
    network: 'optional',
    async run({ args, options, node, signal, formatCid }) {
      if ([options.hash, options.size, options.format !== FORMAT].filter(Boolean).length > 1) {
        throw new HashloomError('ERR_INVALID', 'give only one of the options "format", "hash" and "size"')
      }
      const { files, blocks, repository } = await node()
      const { cid, type, size, tsize, mode = 0, mtime } = await files.stat(args.path, { signal })
      if (type === 'unknown') throw new HashloomError('ERR_INVALID', `${cid} is not a UnixFS file or directory`)
      const local = options['with-local'] ? await localPart(repository.blocks, cid, { signal }) : undefined
      const goMode = GO_BITS.reduce((bits, { posix, go }) => (mode & posix ? bits | go : bits), mode & 0o777)
      const kind = type === 'directory' ? GO_DIRECTORY : type === 'symlink' ? GO_SYMLINK : 0
      const shownMode = goMode ? (goMode | kind) >>> 0 : type === 'symlink' ? GO_SYMLINK | 0o777 : 0
      return {
        Hash: formatCid(cid),
        Size: size,
        CumulativeSize: tsize,
        Blocks: decodeNode(cid, await blocks.get(cid, { signal })).links.length,
        Type: type === 'directory' ? 'directory' : 'file',
        WithLocality: local && true,
        Local: local?.whole || undefined,
        SizeLocal: local?.size || undefined,
        Mtime: mtime?.secs || undefined,
        MtimeNsecs: mtime?.nsecs || undefined,
        Mode: shownMode === 0 ? undefined : shownMode.toString(8).padStart(4, '0'),
      }
    },
    text(stat, { options }) {
      const { Mode, Mtime = 0, MtimeNsecs = 0, SizeLocal = 0, CumulativeSize } = stat
      const mode = Mode === undefined ? undefined : Number.parseInt(Mode, 8)
      const fields: Record<string, string | number> = {
        hash: stat.Hash,
        size: stat.Size,
        cumulsize: CumulativeSize,
        childs: stat.Blocks,
        type: stat.Type,
        mode: mode === undefined ? NOT_SET : modeText(mode),
        'mode-octal': mode === undefined ? NOT_SET : `0${(mode & 0o777).toString(8)}`,
        mtime: Mtime > 0 ? timeText(Mtime) : NOT_SET,
        'mtime-secs': Mtime > 0 ? Mtime : NOT_SET,
        'mtime-nsecs': Mtime > 0 ? MtimeNsecs : NOT_SET,
      }
      const format = options.hash ? '<hash>' : options.size ? '<cumulsize>' : options.format
      const text = format.replace(/<([a-z-]+)>/g, (token, name) =>
        Object.hasOwn(fields, name) ? String(fields[name]) : token,
      )
      if (!stat.WithLocality) return `${text}\n`
      const share = ((100 * SizeLocal) / CumulativeSize).toFixed(2)
      return `${text}\nLocal: ${formatSize(SizeLocal)} of ${formatSize(CumulativeSize)} (${share}%)\n`
    },
  }),
}

function modeText(mode: number): string {
  const kind = GO_BITS.map(({ go, letter }) => (mode & go ? letter : '')).join('') || '-'
  return kind + [...'rwxrwxrwx'].map((letter, index) => (mode & (0o400 >> index) ? letter : '-')).join('')
}

function timeText(seconds: number): string {
  const [, day, month, year, time] = new Date(seconds * 1000).toUTCString().split(' ')
  return time === undefined ? `${seconds} s after 1970` : `${Number(day)} ${month} ${year}, ${time} UTC`
}

interface Local {
  readonly whole: boolean
  readonly size: number
}

/** A block counts each time that it is linked, as it does in the cumulative size, but a subtree is read once. */
function localPart(blocks: BlockReader, root: CID, options: AbortOptions): Promise<Local> {
  const known = new Map<string, Local>()
  async function measure(cid: CID, depth: number): Promise<Local> {
    if (depth > 2 * LIMITS.dagDepth) throw new HashloomError('ERR_LIMIT', `${cid} lies over ${depth - 1} links deep`)
    const key = String(cid.bytes)
    if (known.has(key)) return known.get(key)!
    let bytes: Uint8Array
    try {
      bytes = await blocks.get(cid, options)
    } catch (error) {
      if (hasCode(error, 'ERR_NOT_FOUND')) return { whole: false, size: 0 }
      throw error
    }
    const links = cid.code === DAG_PB ? decodeNode(cid, bytes).links : []
    const total = { whole: true, size: bytes.length }
    for (const { hash } of links) {
      const { whole, size } = await measure(decodeCid(hash), depth + 1)
      total.whole &&= whole
      total.size += size
    }
    if (links.length > 0) known.set(key, total)
    return total
  }
  return measure(root, 0)
}
