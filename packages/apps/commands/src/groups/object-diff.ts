import { type AbortOptions, type Block, HashloomError, LIMITS } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import type { CID } from 'multiformats/cid'
import { type Command, command } from '../definition.ts'
import { escapeControls, escapeName, lines } from '../text.ts'
import { blockOf, decodeObject, isObject } from './object-nodes.ts'

const [ADDED, REMOVED, CHANGED] = [0, 1, 2]
/** The answer is one object, and small DAGs with shared subtrees can differ at any number of paths. */
const MAX_SIZE = 32 * 1024 * 1024

interface Change {
  readonly Type: number
  readonly Path: string
  readonly Before: { readonly '/': string } | null
  readonly After: { readonly '/': string } | null
}

export const diffCommand: Command = command({
  summary: 'List the links in which two nodes differ',
  args: { obj_a: { help: 'The one before', anyBytes: true }, obj_b: { help: 'The one after', anyBytes: true } },
  options: { verbose: { type: 'boolean', alias: 'v', help: 'In sentences' } },
  network: 'optional',
  async run({ args, node, signal }) {
    const before = await blockOf(await node(), args.obj_a, { signal })
    const after = await blockOf(await node(), args.obj_b, { signal })
    return { Changes: await diff(await node(), before, after, { signal }) }
  },
  text: ({ Changes }, { options }) => lines(Changes.map((change) => describe(change, options.verbose))),
})

function describe({ Type, Path, Before, After }: Change, verbose: boolean | undefined): string {
  const path = `"${escapeControls(escapeName(Path)).replaceAll('"', '\\"')}"`
  const [before, after] = [Before?.['/'], After?.['/']]
  if (Type === ADDED) return verbose ? `Added new link ${path} pointing to ${after}.` : `+ ${after} ${path}`
  if (Type === REMOVED) return verbose ? `Removed link ${path} (was ${before}).` : `- ${before} ${path}`
  return verbose ? `Changed ${path} from ${before} to ${after}.` : `~ ${before} ${after} ${path}`
}

async function diff(node: HashloomNode, first: Block, second: Block, options: AbortOptions): Promise<Change[]> {
  const changes: Change[] = []
  let size = 0
  function spend(path: string): void {
    size += 200 + path.length
    if (size > MAX_SIZE) throw new HashloomError('ERR_LIMIT', 'the two differ in too many places to list')
  }
  function record(Type: number, Path: string, before: CID | undefined, after: CID | undefined): void {
    const link = (cid: CID | undefined): Change['Before'] => (cid ? { '/': cid.toString() } : null)
    spend(Path)
    changes.push({ Type, Path, Before: link(before), After: link(after) })
  }

  async function compare(before: Block, after: Block, path: string, depth: number): Promise<void> {
    if (depth > LIMITS.dagDepth) throw new HashloomError('ERR_LIMIT', `the nodes are over ${LIMITS.dagDepth} deep`)
    spend('')
    const [old, now] = [namedLinks(before), namedLinks(after)]
    if (old === undefined || now === undefined || old.size + now.size === 0) {
      return record(CHANGED, path, before.cid, after.cid)
    }
    const under = (name: string): string => (path === '' ? name : `${path}/${name}`)
    for (const [name, cid] of old) {
      const other = now.get(name)
      if (other === undefined || other.equals(cid)) continue
      await compare(await blockOf(node, cid, options), await blockOf(node, other, options), under(name), depth + 1)
    }
    for (const [name, cid] of old) if (!now.has(name)) record(REMOVED, under(name), cid, undefined)
    for (const [name, cid] of now) if (!old.has(name)) record(ADDED, under(name), undefined, cid)
  }

  if (!first.cid.equals(second.cid)) await compare(first, second, '', 0)
  return changes
}

/** Undefined for a block that changes as a whole, as a file does, whose links have no names to pair them by. */
function namedLinks(block: Block): Map<string, CID> | undefined {
  if (!isObject(block)) return undefined
  const links = new Map(decodeObject(block).links.map(({ name, cid }) => [name, cid]))
  return links.has('') ? undefined : links
}
