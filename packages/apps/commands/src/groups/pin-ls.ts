import { type AbortOptions, HashloomError } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import type { CID } from 'multiformats/cid'
import { type Command, command } from '../definition.ts'
import { lines } from '../text.ts'
import { blockAt } from './dag-paths.ts'

const TYPES = ['direct', 'indirect', 'recursive', 'all'] as const
type Type = (typeof TYPES)[number]

interface Listed {
  readonly cid: CID
  readonly type: string
  readonly name?: string
  readonly via?: CID
}

/** One pin when streaming; otherwise all of them, under `Keys`. */
interface Output {
  Cid?: string
  Name?: string
  Type?: string
  Keys?: Record<string, { Type: string; Name: string }>
}

/** Those of the `direct` pins that a recursive one keeps too. A listing has each block once, so it leaves them out. */
async function* alsoIndirect(node: HashloomNode, direct: Set<string>, abort: AbortOptions): AsyncIterable<Listed> {
  if (direct.size === 0) return
  const { linkedBlocks } = await import('@hashloom/pins')
  for await (const { cid: via } of node.pins.ls({ type: 'recursive', ...abort })) {
    for await (const cid of linkedBlocks(node.repository, [via], abort)) {
      if (direct.delete(cid.toString())) yield { cid, type: 'indirect', via }
      if (direct.size === 0) return
    }
  }
}

async function lookUp(node: HashloomNode, paths: string[], type: Type, abort: AbortOptions): Promise<Listed[]> {
  const cids: CID[] = []
  for (const path of paths) cids.push(await blockAt(node, path, abort))
  const found = new Map<string, Listed>()
  const missing = new Set<string>()
  const direct = new Set<string>()
  for (const cid of cids) {
    const pin = await node.pins.get(cid, abort)
    if (pin !== undefined && (type === 'all' || type === pin.type)) found.set(cid.toString(), pin)
    else if (pin?.type === 'direct' && type === 'indirect') direct.add(cid.toString())
    else missing.add(cid.toString())
  }
  for await (const pin of alsoIndirect(node, direct, abort)) found.set(pin.cid.toString(), pin)
  if (missing.size > 0 && (type === 'all' || type === 'indirect')) {
    for await (const pin of node.pins.ls({ type: 'indirect', ...abort })) {
      if (missing.delete(pin.cid.toString())) found.set(pin.cid.toString(), pin)
      if (missing.size === 0) break
    }
  }
  return cids.map((cid, index) => {
    const pin = found.get(cid.toString())
    if (pin === undefined) throw new HashloomError('ERR_NOT_FOUND', `path '${paths[index]}' is not pinned`)
    return pin
  })
}

export const listCommand: Command = command({
  summary: 'List pins, or say how some paths are pinned',
  description: 'Indirect pins are the blocks below a recursive pin. Listing them reads every pinned DAG.',
  args: { 'ipfs-path': { help: 'CIDs or paths', variadic: true, optional: true, anyBytes: true } },
  options: {
    type: { type: 'string', alias: 't', default: 'all', help: 'direct, indirect, recursive or all' },
    quiet: { type: 'boolean', alias: 'q', help: 'Print only CIDs' },
    name: { type: 'string', alias: 'n', help: 'Only pins whose name contains this; implies --names' },
    stream: { type: 'boolean', alias: 's', help: 'Over RPC, send each pin as it is found' },
    names: { type: 'boolean', help: 'Print the names of pins' },
  },
  run({ args, options, node, signal, formatCid }): AsyncIterable<Output> | Promise<Output> {
    const type = TYPES.find((each) => each === options.type)
    if (type === undefined) {
      throw new HashloomError('ERR_INVALID', `invalid type '${options.type}', must be one of {${TYPES.join(', ')}}`)
    }
    const paths = args['ipfs-path']
    const { name, names } = options

    async function* each(type: Type): AsyncIterable<Output> {
      const local = await node()
      const pins: Listed[] | AsyncIterable<Listed> =
        paths.length > 0 ? await lookUp(local, paths, type, { signal }) : local.pins.ls({ type, name, signal })
      for await (const pin of pins) {
        const Type = pin.via && paths.length > 0 ? `indirect through ${formatCid(pin.via)}` : pin.type
        yield { Cid: formatCid(pin.cid), ...((names || name) && pin.name && { Name: pin.name }), Type }
      }
    }
    async function all(type: Type): Promise<Output> {
      const entries = []
      for await (const { Cid, Type, Name = '' } of each(type)) entries.push([Cid, { Type, Name }])
      return entries.length === 0 ? {} : { Keys: Object.fromEntries(entries) }
    }
    return options.stream ? each(type) : all(type)
  },
  text({ Cid, Keys = {}, ...single }, { options }) {
    const pins = Cid === undefined ? Object.entries(Keys) : [[Cid, single] as const]
    return lines(pins.map(([cid, { Type, Name }]) => (options.quiet ? cid : `${cid} ${Type}${Name ? ` ${Name}` : ''}`)))
  },
  async cli({ options, run, show, terminal }) {
    // The text is the same either way, and a stream needs no memory.
    for await (const value of run({ stream: options.stream || !terminal.json })) await show(value)
  },
})
